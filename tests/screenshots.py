"""Make the docs' pictures of the window: `python -m tests.screenshots`."""

import tempfile
from pathlib import Path

from tests.driven_window import driven_window, run_until
from tests.scenarios.importers.corridors.streets import CROSS_STREETS, add_signal, add_street
from tests.scenarios.importers.synchro.utdf import Utdf

PICTURES = Path(__file__).parent.parent / "docs/pictures"
BLOCK_FEET = 1_500


def _town(folder):
    """The Synchro file of a made-up town, in which four quiet avenues cross two busy streets."""
    file = Utdf()
    streets = {"Harbor Street": (1_100, [0, 10, 70, 15]), "Mill Street": (700, [0, 45, 0, 45])}
    for row, (name, (volume, offsets)) in enumerate(streets.items()):
        nodes = [10 * row + column + 1 for column in range(len(offsets))]
        for column, (node, offset) in enumerate(zip(nodes, offsets, strict=True)):
            add_signal(file, node, BLOCK_FEET * column, 2 * BLOCK_FEET * row, offset)
        add_street(file, name, nodes, ("EB", "WB"), volume, BLOCK_FEET)
    for node, name in enumerate(CROSS_STREETS[:4], 1):
        add_street(file, name, [node, node + 10], ("NB", "SB"), 90 * node, 2 * BLOCK_FEET)
    (folder / "town.csv").write_text(str(file), encoding="utf-8", newline="")
    return folder / "town.csv"


with tempfile.TemporaryDirectory() as folder, driven_window(Path(folder), (1366, 730)) as window:
    studies, pages = window.workspace.studies, window.pages
    window.workspace.preferences.choose_theme("light")
    window.filing.open(Path("tunnel-gate"))
    run_until(lambda: studies.findings() and studies.space_time.result, settle=2)
    window.grab().save(str(PICTURES / "study.png"))

    pages.show_tab(pages.approach.tabs.indexOf(pages.approach.day))
    run_until(studies.option, settle=2)
    window.grab().save(str(PICTURES / "queue.png"))

    pages.optimise()
    run_until(studies.optimum, settle=2)
    window.grab().save(str(PICTURES / "gain.png"))

    window.filing.open(Path("busy-signal"))
    pages.advise()
    run_until(lambda: studies.recommendation() and studies.findings(), settle=2)
    window.grab().save(str(PICTURES / "window.png"))

    pages.show_page("Corridor")
    pages.advise()
    run_until(lambda: not window.workspace.corridor_studies.status(), settle=2)
    window.grab().save(str(PICTURES / "corridor.png"))

    window.open_files([_town(Path(folder))])
    run_until(lambda: pages.network.survey.job.result, settle=2)
    pages.network.corridors.selectRow(0)
    run_until(pages.network.selected)
    window.grab().save(str(PICTURES / "network.png"))
