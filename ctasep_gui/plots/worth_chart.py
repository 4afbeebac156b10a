"""What the alternatives are worth, and what one is worth against the share who obey it."""

import math
from collections.abc import Sequence

import numpy as np

from ctasep_gui.plots.chart import Chart, Ink, Layer, Note, Rule, Series, Strokes
from scenarios.studies.advising.alternatives import Alternative
from scenarios.studies.advising.worth import Option
from scenarios.to_models.controls import ControlKind

_NAME_ROOM = 0.1
"""The share of the plot's width by which the middle of a name stays clear of its edges."""
WORTH_CAPTION = (
    "Each dot was simulated, and the line only joins them. The band spans three published fuel "
    "models and the range of any gain. Above the dashed line, the control saves more than it costs."
)


def worth_chart(option: Option, currency: str, title: str = "") -> Chart:
    """Chart a year's net benefit against compliance, with the three fuel models as a band.

    The low, likely and high case are marked, and so is the break-even if the option has one.
    """
    points, worth, likely = option.by_compliance, option.worth, 100 * option.compliance
    measured = Series(
        "Simulated, with the models' range",
        Ink.BLUE,
        [100 * point.compliance for point in points],
        [point.net_benefit / 1000 for point in points],
        [point.low / 1000 for point in points],
        [point.high / 1000 for point in points],
        size=6,
    )
    cases = Series(
        "Low, likely and high case",
        Ink.ORANGE,
        [likely / 2, likely, min(2 * likely, 100)],
        [worth.low / 1000, worth.likely / 1000, worth.high / 1000],
        line=False,
        symbol="d",
        size=11,
    )
    covered = Series("Covers its cost", Ink.GREY, [0, 100], [0, 0], dashed=True, symbol=None)
    layers: list[Layer] = [covered, measured, cases]
    if option.break_even is not None:
        layers.append(Series.marker("Break-even", Ink.TEXT, 100 * option.break_even, 0, "x"))
    who = "Equipped drivers" if option.kind is ControlKind.IN_VEHICLE else "Drivers"
    return Chart(
        f"worth-by-compliance-{option.kind.value.replace('_', '-')}",
        title or f"{option.kind.label}: net benefit against compliance",
        f"{who} who obey (%)",
        f"Thousand {currency} a year",
        layers,
        x_ticks=20,
    )


def alternatives_chart(rows: Sequence[Alternative], currency: str) -> Chart | None:
    """Chart each alternative's likely figure as a dot on the line of its range.

    That is the gain in throughput if any has one, and else the worth. None if neither is known.
    """
    title, x_label = "Gain in throughput", "Gain against no control (%)"
    spans = [(row, row.gain.low, row.gain.likely, row.gain.high) for row in rows if row.gain]
    if not any(round(end, 1) for _, *ends in spans for end in ends):
        title, x_label = "Net benefit", f"Thousand {currency} a year"
        spans = [
            (row, worth.low / 1000, worth.likely / 1000, worth.high / 1000)
            for row in rows
            if (worth := row.worth)
        ]
    if not spans:
        return None
    left = min(0.0, *(low for _, low, _, _ in spans))
    right = max(0.0, *(high for *_, high in spans))
    margin = 0.05 * (right - left) or 1.0
    ranges = np.array([[low, n, high, n] for n, (_, low, _, high) in enumerate(spans)])
    layers: list[Layer] = [Rule("", Ink.GREY, 0), Strokes("Range", Ink.SKY, ranges, 4)]
    for label, ink, is_recommended in (
        ("Likely", Ink.BLUE, False),
        ("Recommended", Ink.ORANGE, True),
    ):
        dots = [
            (x, n) for n, (row, _, x, _) in enumerate(spans) if row.is_recommended == is_recommended
        ]
        if dots:
            x, y = zip(*dots, strict=True)
            layers.append(Series(label, ink, x, y, line=False, size=10))
    inset = _NAME_ROOM * (right - left)
    layers += [
        Note(row.name, min(max(likely, left + inset), right - inset), n - 0.1, math.inf)
        for n, (row, _, likely, _) in enumerate(spans)
    ]
    view = (left - margin, right + margin), (-0.9, len(spans) - 0.6)
    return Chart("alternatives", title, x_label, "", layers, view=view, y_downward=True)
