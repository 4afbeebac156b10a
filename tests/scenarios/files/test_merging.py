from scenarios import load_scenario
from scenarios.definition.sources import Source
from scenarios.files.merging import Clash, merged, signals_of


def street(*signals):
    return {
        f"corridor.signals.{number}.{name}": text
        for number, signal in enumerate(signals, 1)
        for name, text in zip(("name", "at", "offset"), signal.split("|"), strict=False)
    }


BASE = street("Oak|0 m", "Elm|400 m|5 s", "Fir|900 m")


def test_signals_added_on_both_sides_fall_into_their_places():
    ours = street("Oak|0 m", "Elm Street|400 m|5 s", "Yew|0.6 km", "Fir|900 m")
    theirs = street("Ash|200 m", "Elm|400 m|9 s", "Fir|900 m", "Box|1200 m")
    entries, clashes = merged(BASE, ours, theirs)
    names = [signal["name"] for signal in signals_of(entries)]
    assert (names, clashes) == (["Ash", "Elm Street", "Yew", "Fir", "Box"], [])
    assert entries["corridor.signals.2.offset"] == "9 s"


def test_a_signal_removed_here_and_changed_there_is_a_clash():
    ours, theirs = street("Oak|0 m", "Fir|900 m"), BASE | {"corridor.signals.2.offset": "9 s"}
    assert merged(BASE, ours, theirs) == (ours, [Clash("Elm", "", None, "changed")])
    assert merged(BASE, theirs, ours)[0] == theirs


def test_imported_counts_do_not_clash_with_an_edit_to_an_imported_value():
    base = load_scenario("urban").with_source(Source.IMPORTED, ["road.lanes", "signal.cycle"])
    ours = base.changed({"road.lanes": 4})
    theirs = base.changed({"day.demand": "7: 900"}).with_source(Source.IMPORTED, ["day.demand"])
    entries, clashes = merged(base.entries(), ours.entries(), theirs.entries())
    assert not clashes
    assert entries["sources.imported"] == 'signal.cycle = 90 s; day.demand = {"07:00": 900}'
