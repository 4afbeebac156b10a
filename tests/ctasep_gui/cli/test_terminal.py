import pytest

from ctasep_gui.cli import terminal
from ctasep_gui.reports.document import Number, Table

WIDE = Table(
    "Approaches",
    ["Rank", "Approach", "Finding", *(f"Net benefit {year} ($ a year)" for year in range(8))],
    [
        [
            Number(rank, 0),
            "Dunlap Ave eastbound, at Cortez High School",
            "Costs more than it saves",
            *(Number(1_234_000 + 10 * rank + year, 0, signed=True) for year in range(8)),
        ]
        for rank in (1, 2)
    ],
)


@pytest.mark.parametrize("width", [60, 80, 120, 300])
def test_a_wide_table_is_split_and_no_word_or_figure_is(width, monkeypatch, capsys):
    monkeypatch.setattr(terminal, "_WIDTH_IN_A_PIPE", width)
    terminal.show([WIDE])
    printed = capsys.readouterr().out
    assert max(map(len, printed.splitlines())) <= width
    written = " ".join([*WIDE.header, *(str(cell) for row in WIDE.rows for cell in row)])
    assert set(written.split()) <= set(printed.split())
    parts = printed.count("Rank")
    assert (parts == 1) == (width == 300)
    assert printed.count("Dunlap") == 2 * parts, "every part names its rows"
