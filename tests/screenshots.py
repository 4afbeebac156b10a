"""Make the docs' pictures of the window: `python -m tests.screenshots`."""

import tempfile
from pathlib import Path

from tests.driven_window import driven_window, run_until

PICTURES = Path(__file__).parent.parent / "docs/pictures"

with tempfile.TemporaryDirectory() as folder, driven_window(Path(folder), (1366, 730)) as window:
    studies = window.workspace.studies
    window.workspace.preferences.choose_theme("light")
    run_until(lambda: studies.space_time.result and studies.findings())
    window.grab().save(str(PICTURES / "window.png"))
    window.pages.optimise()
    run_until(studies.optimum)
    window.grab().save(str(PICTURES / "gain.png"))
