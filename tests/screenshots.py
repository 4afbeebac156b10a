"""Make the docs' pictures of the window: `python -m tests.screenshots`."""

import random
import tempfile
from itertools import product
from pathlib import Path

from scenarios import Scenario
from scenarios.importers.network_files import save_scenarios
from tests.driven_window import driven_window, run_until

PICTURES = Path(__file__).parent.parent / "docs/pictures"
STEPS = {"eastbound": (1, 0), "westbound": (-1, 0), "northbound": (0, 1), "southbound": (0, -1)}


def _town(folder):
    """Scenario files of a made-up grid of six signals."""
    streets, avenues = ["Harbour Street", "Mill Street"], ["1st Avenue", "2nd Avenue", "3rd Avenue"]
    draw, found = random.Random(1), []
    for (x, street), (y, avenue), way in product(enumerate(streets), enumerate(avenues), STEPS):
        across, up = STEPS[way]
        own, cross = (street, avenue) if up else (avenue, street)
        entries = {"name": f"{own} at {cross}, {way}", "site.direction": way}
        entries |= {"site.street": own, "site.cross_street": cross}
        entries |= {"site.line": f"{x - across} {y - up} {x} {y}"}
        entries |= {"road.length": "300 m", "road.speed_limit": "50 km/h"}
        entries |= {"signal.cycle": "60 s", "signal.green": "32 s" if up else "20 s"}
        entries |= {"traffic.demand": f"{draw.randrange(100, 800 if up else 450, 10)} veh/h"}
        found.append(Scenario.from_entries(entries))
    save_scenarios(found, folder)
    return folder


with tempfile.TemporaryDirectory() as folder, driven_window(Path(folder), (1366, 730)) as window:
    studies = window.workspace.studies
    window.workspace.preferences.choose_theme("light")
    run_until(lambda: studies.space_time.result and studies.findings())
    window.grab().save(str(PICTURES / "window.png"))
    window.pages.optimise()
    run_until(studies.optimum)
    window.grab().save(str(PICTURES / "gain.png"))
    window.open_files([_town(Path(folder, "town"))])
    run_until(lambda: window.pages.network.job.result, settle=0.6)
    window.pages.network.table.selectRow(0)
    window.grab().save(str(PICTURES / "network.png"))
