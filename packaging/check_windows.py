"""Use a built Windows folder as a planner would: `python packaging/check_windows.py [FOLDER]`."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path


def _files_in(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def check(folder: Path, scratch: Path) -> None:
    """Raise an error unless the folder works without a Python, and is left unchanged."""
    cache, built = scratch / "kernels", _files_in(folder)
    variables = {name: value for name, value in os.environ.items() if "PYTHON" not in name}
    variables |= {"PATH": os.environ["SYSTEMROOT"], "NUMBA_CACHE_DIR": str(cache)}

    def run(*arguments: str, program: str = "ctasep.exe", cwd: Path = scratch) -> bytes:
        line = [str(folder / program), *arguments]
        return subprocess.check_output(line, cwd=cwd, env=variables, timeout=600)

    result = json.loads(run("run", "paper", "--json", "--report", "Große Straße.pdf"))
    assert result["without_vsl"]["throughput_veh_h"] == 1440
    assert (scratch / "Große Straße.pdf").read_bytes().startswith(b"%PDF")

    compiled = _files_in(cache)
    run("run", "paper", program="ctasep-window.exe", cwd=folder)
    assert compiled and _files_in(cache) == compiled, "the kernels were compiled a second time"

    examples = str(folder / "_internal/scenarios/examples/u*.yaml")
    ranking = json.loads(run("screen", examples, "--json", "--report", "ranking.xlsx"))
    assert len(ranking["approaches"]) > 1 and not ranking["skipped"]
    # With nothing to read, a worker says that it is ready and ends. Silence would mean that the
    # ranking above fell back on threads.
    line = [str(folder / "ctasep.exe"), "-P", "-m", "core.worker_process"]
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as worker:
        assert worker.stdout and worker.stdout.read(1)
    assert worker.returncode == 0

    legacy = (folder / "_internal/scenarios/examples/paper.yaml").read_text(encoding="utf-8")
    legacy = legacy.replace("Paper example", name := "Улица Ленина, северная часть")
    (scratch / "legacy.yaml").write_bytes(legacy.encode("cp1251", "replace"))
    assert json.loads(run("check", "legacy.yaml", "--json"))["inputs"]["name"] == name

    log = json.loads(
        run("log", "elm-street-before", "--phase", "2", "--json", "--report", "log.pdf")
    )
    assert log["approach"]["cycle_s"] == 90
    assert (scratch / "log.pdf").read_bytes().startswith(b"%PDF")

    assert (folder / "licences/numba").is_dir() and (folder / "licences/duckdb").is_dir()
    assert _files_in(folder) == built, "ctasep wrote into its own folder"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        check(Path(sys.argv[1] if len(sys.argv) > 1 else "dist/ctasep").resolve(), Path(name))
    print("The Windows folder works.")
