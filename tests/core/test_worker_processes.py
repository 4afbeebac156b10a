"""Work in worker processes: results, errors, and that no process is ever left behind."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from core import Cancelled, ParameterError, Work
from core.processes.pool import WorkerDied
from tests.command_line import ROOT, environment
from tests.core.worker_tasks import act, die_once, hang, hang_with_a_child


def outcomes(items, work):
    found = {}
    work.each_in_processes(act, items, found.__setitem__)
    return [found[index] for index in range(len(items))]


def workers_in(folder):
    return [int(path.name) for path in folder.iterdir()]


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_worker_for_each_core_takes_the_items_in_turn_and_then_ends():
    items, progress = [[number] for number in range(6)], []
    pids, threads, echoed = zip(*outcomes(items, Work(progress.append, threads=2)), strict=True)
    assert (len(set(pids) - {os.getpid()}), set(threads)) == (2, {1})
    assert all(returned is given for returned, given in zip(echoed, items, strict=True))
    assert progress[-1] == 1
    assert not any(map(is_running, pids))


def test_spare_cores_go_to_the_tasks_own_threads():
    assert [threads for _, threads, _ in outcomes(["a", "b"], Work(threads=6))] == [3, 3]


def test_an_error_or_a_dead_worker_costs_only_its_own_item():
    failed, died, died_too, fine = outcomes(["fail", "die", "die", "fine"], Work(threads=2))
    assert (type(failed), failed.name, str(failed)) == (ParameterError, "sites", "sites is wrong")
    assert "worker_tasks.py" in failed.__notes__[0]
    assert (type(died), type(died_too), fine[2]) == (WorkerDied, WorkerDied, "fine")
    with pytest.raises(ParameterError):
        Work().call_in_process(act, "fail")


def test_a_killed_worker_is_tried_once_more_and_then_named_plainly(tmp_path):
    assert Work(threads=2).call_in_process(die_once, tmp_path) == "done"
    with pytest.raises(WorkerDied, match=r"^The calculation was stopped .* try again\.$"):
        Work(threads=2).call_in_process(act, "die")


@pytest.mark.parametrize("hindrance", ["one thread", "embedded", "frozen", "broken", "no pickle"])
def test_where_no_worker_can_help_the_task_runs_here(hindrance, monkeypatch):
    if hindrance == "embedded":
        monkeypatch.setattr(sys, "executable", "C:/QGIS/bin/qgis-bin.exe")
    elif hindrance == "frozen":
        monkeypatch.setattr(sys, "frozen", True, raising=False)
    elif hindrance == "broken":
        monkeypatch.setenv("PYTHONHASHSEED", "no number")  # Python then refuses to start
    item = (lambda: None) if hindrance == "no pickle" else "fine"
    work = Work(threads=1 if hindrance == "one thread" else 2)
    assert [pid for pid, _, _ in outcomes([item] * 3, work)] == [os.getpid()] * 3


def test_progress_arrives_and_a_cancel_ends_workers_that_do_not_cooperate(tmp_path):
    work = Work(lambda done: done == 0.5 and work.cancel.set(), threads=2)
    with pytest.raises(Cancelled):
        work.each_in_processes(hang, [tmp_path] * 2, pytest.fail)
    assert len(workers_in(tmp_path)) == 2
    assert not any(map(is_running, workers_in(tmp_path)))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork to hand on a worker's pipes")
def test_a_cancel_does_not_wait_for_another_process_that_holds_a_workers_pipe(tmp_path):
    work = Work(lambda done: done == 0.5 and work.cancel.set())
    with pytest.raises(Cancelled):
        work.call_in_process(hang_with_a_child, tmp_path)
    (child,) = workers_in(tmp_path)
    assert is_running(child)
    os.kill(child, signal.SIGKILL)


HANG = """
import signal, sys
from core import Work
from tests.core.worker_tasks import hang
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job ignores Ctrl-C
Work(threads=2).each_in_processes(hang, [sys.argv[1]] * 4, print)
"""


@pytest.mark.parametrize("ending", ["kill", "interrupt"])
def test_workers_end_with_their_parent(ending, tmp_path):
    if ending == "interrupt" and sys.platform == "win32":
        pytest.skip("Windows cannot send Ctrl-C to one process")
    line = [sys.executable, "-c", HANG, tmp_path]
    with subprocess.Popen(line, cwd=ROOT, stderr=subprocess.DEVNULL) as parent:
        wait_until(lambda: len(workers_in(tmp_path)) == 2)
        assert all(map(is_running, workers_in(tmp_path)))
        parent.kill() if ending == "kill" else parent.send_signal(signal.SIGINT)
    wait_until(lambda: not any(map(is_running, workers_in(tmp_path))))


UNGUARDED = """
import os
from core import Work
from tests.core.worker_tasks import act

class OnlyHere:
    pass

print("started")
for item in "plain", OnlyHere():
    print(Work().call_in_process(act, item)[0] == os.getpid())
"""


def test_a_script_needs_no_main_guard_and_may_pass_its_own_classes(tmp_path):
    (tmp_path / "script.py").write_text(UNGUARDED)
    line, variables = [sys.executable, "script.py"], environment(PYTHONPATH=str(ROOT))
    printed = subprocess.check_output(line, cwd=tmp_path, env=variables, text=True).splitlines()
    assert printed == ["started", "False", "Stray output does no harm.", "True"]
