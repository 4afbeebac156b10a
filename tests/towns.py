"""A small Synchro network with two corridors, which is advised once however many tests use it."""

from functools import cache

from scenarios import study_corridor
from scenarios.studies.network import ranking
from tests.scenarios.importers.corridors.streets import add_signal, add_street, main_street


def town_file(folder):
    """Main St is one-way, and its offsets stop every platoon. So do those of Birch Ave, which
    crosses it at node 2 with so little traffic that Main St may move that signal. Ash Ave's only
    approach lies on no corridor."""
    file = main_street(3, ["NB"])
    for node, offset in (1, 0), (2, 65), (3, 40):
        add_signal(file, node, 0, 1000 * node, offset)
    add_street(file, "Main St", [1, 2, 3], ["NB"], volume=1200)
    add_signal(file, 11, -1000, 2000, 0)
    add_signal(file, 12, 1000, 2000, 40)
    add_street(file, "Birch Ave", [11, 2, 12], ["EB"], volume=280)
    file.lanes("Lanes", 1, EBT=1).lanes("Phase1", 1, EBT=4)
    file.links("Distance", 1, EB=500).links("Speed", 1, EB=25)
    (folder / "town.csv").write_text(str(file), encoding="utf-8", newline="")
    return folder / "town.csv"


@cache
def _studied(corridor, search_from, seed):
    return study_corridor(corridor, offsets_only=True, search_from=search_from, seed=seed)


def study_quickly(patch):
    """Have each corridor studied only once, and without the search for controls. Entered ones are
    still assessed. This works only where no worker processes are used."""

    def remembered(corridor, *, search_from, seed, work):
        return _studied(corridor, search_from, seed)

    patch.setattr(ranking, "study_corridor", remembered)
