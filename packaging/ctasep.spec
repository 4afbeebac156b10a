"""PyInstaller's recipe for the Windows folder. build_windows.py runs it, and gives it the icon."""

import sys
from pathlib import Path

HERE = Path(SPECPATH)
ROOT = HERE.parent
sys.path.insert(0, str(HERE))

from licences import write_licences
from PyInstaller.utils.hooks import copy_metadata

PACKAGES = ["core", "units", "scenarios", "ctasep_gui"]
# SUMO's TraCI client is loaded from the planner's own SUMO, so PyInstaller cannot see its imports.
FOR_TRACI = [
    "argparse",
    "colorsys",
    "gzip",
    "optparse",
    "urllib.request",
    "xml.dom.minidom",
    "xml.dom.pulldom",
    "xml.etree.cElementTree",
    "xml.sax.saxutils",
]
# DuckDB's library imports these from C++. It also looks up its own version in its metadata.
FOR_DUCKDB = ["decimal", "inspect", "numpy.ma", "uuid"]
# Our libraries can use these if they are installed, but ctasep never does.
UNUSED = """
    _pytest hypothesis mypy psutil pytest setuptools sumo tkinter
    PySide6.QtNetwork PySide6.QtTest PySide6.QtUiTools
""".split()
# Nothing is drawn with OpenGL, and Qt's own dialogs are in English like the rest.
UNUSED_FILES = ("opengl32sw.dll", ".qm")


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


files = [
    path
    for package in PACKAGES
    for path in (ROOT / package).rglob("*")
    if path.is_file() and "__pycache__" not in path.parts
]
sources = [path for path in files if path.suffix == ".py"]
kernels = [path for path in sources if "core.compiling" in path.read_text(encoding="utf-8")]

analysis = Analysis(
    [str(HERE / "start.py")],
    pathex=[str(ROOT)],
    datas=[(str(path), str(path.parent.relative_to(ROOT))) for path in files if path.suffix != ".py"]
    + copy_metadata("duckdb"),
    hiddenimports=[*map(module_name, sources), *FOR_TRACI, *FOR_DUCKDB],
    excludes=UNUSED,
    # numba names a kernel's cache after its source file. Without a real one, the name would depend
    # on the folder that ctasep is started from.
    module_collection_mode={module_name(path): "py" for path in kernels},
)
archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=sys.argv[1])
    for name, console in [("ctasep-window", False), ("ctasep", True)]
]
kept = [each for each in analysis.binaries + analysis.datas if not each[0].endswith(UNUSED_FILES)]
COLLECT(*programs, kept, name="ctasep")

packages = {Path(name).parts[0].partition(".")[0] for name, _, _ in [*analysis.pure, *kept]}
write_licences(packages, Path(DISTPATH, "ctasep", "licences"))
