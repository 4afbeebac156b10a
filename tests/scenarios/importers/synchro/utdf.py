"""Small UTDF files, built up row by row."""

from collections import defaultdict


class Utdf:
    """In feet and mph. A signal is Oak Street (NB, phase 2) across Mill Road (EB, phase 4)."""

    def __init__(self):
        self.rows = defaultdict(lambda: defaultdict(dict))
        self.set("Network", "Metric", "", DATA=0)

    def set(self, section, record, node=1, **cells):
        self.rows[section][record, node].update(cells)
        return self

    def drop(self, section, *records, node=1):
        for record in records:
            del self.rows[section][record, node]
        return self

    def links(self, record, node=1, **cells):
        return self.set("Links", record, node, **cells)

    def lanes(self, record, node=1, **cells):
        return self.set("Lanes", record, node, **cells)

    def phases(self, record, node=1, **cells):
        return self.set("Phases", record, node, **cells)

    def plan(self, control, cycle=90, node=1):
        self.set("Timeplans", "Control Type", node, DATA=control)
        return self.set("Timeplans", "Cycle Length", node, DATA=cycle)

    def phase(self, number, start, end, node=1, **others):
        """With 4 s of yellow and 1 s of all-red."""
        for record, value in (
            {"Start": start, "End": end, "Yellow": 4, "AllRed": 1} | others
        ).items():
            self.phases(record, node, **{f"D{number}": value})
        return self

    def signal(self, node=1, y=0, offset=0):
        """Pretimed on 90 s, with greens of 45 s and 35 s."""
        self.set("Nodes", "", node, TYPE=0, X=0, Y=y)
        self.links("Name", node, NB="Oak Street", EB="Mill Road")
        self.links("Distance", node, NB=1200, EB=800).links("Speed", node, NB=35, EB=30)
        self.lanes("Lanes", node, NBT=2, EBT=1).lanes("Shared", node, NBT=0, EBT=0)
        self.lanes("Phase1", node, NBT=2, EBT=4).lanes("LostTime", node, NBT=4, EBT=4)
        self.lanes("SatFlow", node, NBT=3500, EBT=1800)
        self.lanes("Volume", node, NBT=810, EBT=270).lanes("PHF", node, NBT=0.9, EBT=0.9)
        self.lanes("Lane Group Flow", node, NBT=900, EBT=300)
        self.phase(2, offset, (offset + 50) % 90, node).phase(4, (offset + 50) % 90, offset, node)
        return self.plan(0, node=node)

    def __str__(self):
        lines = []
        for section, rows in self.rows.items():
            columns = list(dict.fromkeys(column for cells in rows.values() for column in cells))
            keys = {"Network": slice(1), "Nodes": slice(1, 2)}.get(section, slice(2))
            lines += [[f"[{section}]"], [*("RECORDNAME", "INTID")[keys], *columns]]
            lines += [[*key[keys], *(row.get(c, "") for c in columns)] for key, row in rows.items()]
        return "".join(",".join(map(str, line)) + "\n" for line in lines)


def corridor(signals):
    """Coordinated four-way signals along one street, with as many rows as Synchro writes."""
    file = Utdf()
    every = [way + turn for way in ("NB", "SB", "EB", "WB") for turn in "LTR"]
    for node in range(1, signals + 1):
        file.signal(node, 1200 * node, 17 * node % 90).plan(3, node=node)
        file.phases("ActGreen", node, D2=50 + node % 97 / 10, D4=round(30 - node % 97 / 10, 1))
        file.links("Up ID", node, NB=node - 1, SB=node + 1, EB=9001, WB=9002)
        file.links("Distance", node, SB=1000 + node, WB=700).links("Speed", node, SB=35, WB=30)
        file.lanes("Lanes", node, **dict.fromkeys(every, 1) | {"NBT": 2, "SBT": 2})
        file.lanes("Phase1", node, SBT=2, WBT=4).lanes("SatFlow", node, SBT=3539, WBT=1863)
        file.lanes("Volume", node, **{each: 40 + node + 7 * n for n, each in enumerate(every)})
        for record in "HeavyVehicles", *(f"Detector {n}" for n in range(110)):
            file.lanes(record, node, **dict.fromkeys(every, 2))
    return str(file)
