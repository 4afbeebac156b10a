"""The kernels' cache on disk."""

import shutil
import subprocess
import sys

import pytest

from tests.command_line import ROOT, environment

KERNEL = """
from typing import NamedTuple
from core.work import compiling
from core.compiling import awaits_caching, kernel

starts, announce = [], compiling.set
compiling.set = lambda: starts.append(announce())

class Old(NamedTuple):
    number: int

@kernel
def twice(given):
    return 2 * given.number

was_missing = awaits_caching(twice)
print(twice(Old(21)), bool(starts), compiling.is_set(), was_missing, awaits_caching(twice))
"""


def test_a_cache_left_by_an_earlier_release_is_compiled_again_with_notice(tmp_path):
    def run():
        variables = environment(PYTHONPATH=str(ROOT), NUMBA_CACHE_DIR=None)
        line = [sys.executable, "-B", "-c", "import release"]
        return subprocess.check_output(line, cwd=tmp_path, env=variables, text=True).split()

    compiled = ["42", "True", "False", "True", "False"]
    loaded = ["42", "False", "False", "False", "False"]
    (tmp_path / "release.py").write_text(KERNEL)
    assert run() == compiled
    (tmp_path / "release.py").write_text(KERNEL.replace("Old", "Renamed"))
    assert [run(), run()] == [compiled, loaded]


def test_an_edit_to_a_file_that_a_kernel_draws_on_is_noticed(tmp_path):
    core = shutil.copytree(ROOT / "core", tmp_path / "core", ignore=lambda *_: ["__pycache__"])
    source = "from core.compiling import kernel\nfrom core.vehicles.drivers import REACTION\n"
    (core / "vehicles/toy.py").write_text(f"{source}@kernel\ndef reaction(): return REACTION")

    def run():
        line = [sys.executable, "-B", "-c", "from core.vehicles.toy import *; print(reaction())"]
        variables = environment(PYTHONPATH=str(tmp_path), NUMBA_CACHE_DIR=None)
        return float(subprocess.check_output(line, cwd=tmp_path, env=variables))

    assert run() == 1.6
    with (core / "vehicles/drivers.py").open("a", encoding="utf-8") as file:
        file.write("REACTION = 2.5\n")
    assert run() == 2.5


def test_a_full_disk_neither_stops_a_kernel_nor_revives_its_old_code(tmp_path):
    full = (
        "from numba.core.caching import IndexDataCacheFile\n"
        "def fail(*_): raise OSError(28, 'No space left on device')\n"
        "IndexDataCacheFile._save_data = fail\n"
    )

    def run(factor, before=""):
        source = f"from core.compiling import kernel\n@kernel\ndef times(x): return {factor} * x"
        (tmp_path / "release.py").write_text(source)
        variables = environment(PYTHONPATH=str(ROOT), NUMBA_CACHE_DIR=None)
        line = [sys.executable, "-B", "-c", f"{before}import release; print(release.times(1))"]
        return int(subprocess.check_output(line, cwd=tmp_path, env=variables))

    assert [run(2), run(30, full), run(30)] == [2, 30, 30]


@pytest.mark.parametrize("numba_has_changed", [False, True])
def test_on_windows_a_kernel_runs_without_writing_beside_its_source(tmp_path, numba_has_changed):
    """That needs numba's private list of folders. A release without it must still run a kernel."""
    (tmp_path / "release.py").write_text(KERNEL)
    script = f"""
import sys, core.work, numba.core.caching as caching
if {numba_has_changed}:
    del caching.CacheImpl._locator_classes
platform, sys.platform = sys.platform, "win32"
import core.compiling
sys.platform = platform
import release
"""
    variables = environment(PYTHONPATH=str(ROOT), NUMBA_CACHE_DIR=None)
    variables["XDG_CACHE_HOME"] = str(tmp_path / "user")
    line = [sys.executable, "-B", "-c", script]
    assert subprocess.check_output(line, cwd=tmp_path, env=variables).split()[0] == b"42"
    assert not list(tmp_path.glob("__pycache__/*"))
