"""Install into a clean, read-only environment outside the checkout, and use it as a planner would.

`python tests/check_install.py` builds a wheel and installs that. Given an argument, such as a
`git+file://` URL, it installs that instead. It needs uv and a display.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
UV = [sys.executable, "-m", "uv", "--quiet"]

OPEN_THE_WINDOW = """
from importlib.resources import files
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication, QLabel
import ctasep_gui

def close_once_answered():
    for widget in application.allWidgets():
        if isinstance(widget, QLabel) and "adds about" in widget.text():
            print(not widget.window().windowIcon().isNull(), widget.text())
            widget.window().close()

assert files("scenarios").joinpath("scenario.schema.json").is_file()
application = QApplication([])
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, ".")
timer = QTimer(interval=200, timeout=close_once_answered)
timer.start()
ctasep_gui.main([])
"""


def output(*line, cwd):
    return subprocess.check_output(line, cwd=cwd, timeout=300).decode(errors="replace")


def check(folder, source):
    if source is None:
        output(*UV, "build", "--wheel", "--out-dir", folder, cwd=ROOT)
        (source,) = folder.glob("*.whl")
    home = folder / "Verkehrs Büro"
    programs = home / ("Scripts" if os.name == "nt" else "bin")
    output(*UV, "venv", "--python", sys.executable, home, cwd=folder)
    output(*UV, "pip", "install", "--compile-bytecode", "--python", home, source, cwd=folder)
    for package in "core", "units", "scenarios", "ctasep_gui":
        for path in home.glob(f"**/site-packages/{package}/**"):
            path.chmod(0o555)
    report = folder / "Große Straße.pdf"
    result = output(programs / "ctasep", "run", "paper", "--json", "--report", report, cwd=folder)
    assert json.loads(result)["without_vsl"]["throughput_veh_h"] == 1440
    assert report.read_bytes().startswith(b"%PDF")
    advice = folder / "advice.pdf"
    line = programs / "ctasep", "advise", "rural-highway", "--json", "--report", advice
    assert json.loads(output(*line, cwd=folder))["recommended"] == "sign"
    assert advice.read_bytes().startswith(b"%PDF")
    plan = folder / "corridor.pdf"
    line = programs / "ctasep", "corridor", "one-way-wave", "--json", "--report", plan
    assert json.loads(output(*line, cwd=folder))["is_retimed"]
    assert plan.read_bytes().startswith(b"%PDF")
    line = programs / "ctasep", "log", "elm-street-before", "--phase", "2", "--advance", "1,2"
    output(
        *line, "--distance", "820 ft", "--speed-limit", "40 mph", "--out", "elm.yaml", cwd=folder
    )
    output(programs / "ctasep", "run", "elm.yaml", "--report", "elm.pdf", cwd=folder)
    assert (folder / "elm.pdf").read_bytes().startswith(b"%PDF")
    output(programs / "ctasep", "sumo", "paper", "--out", "sumo", "--minutes", "1", cwd=folder)
    assert (folder / "sumo/road.net.xml").is_file()
    assert list(programs.glob("ctasep-window*"))
    shown = output(programs / "python", "-c", OPEN_THE_WINDOW, cwd=folder)
    assert shown.startswith("True If all obey, a VSL") and "adds about 2." in shown, shown


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        check(Path(name), sys.argv[1] if len(sys.argv) > 1 else None)
    print("The installed copy works.")
