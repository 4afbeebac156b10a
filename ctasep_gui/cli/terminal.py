"""Results on standard output; progress, warnings and errors on standard error."""

import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box, table
from rich.cells import cell_len
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.text import Text

from core import Work
from ctasep_gui.cli.streams import discard_output, tolerating_closed_pipe
from ctasep_gui.reports.document import Block, Callout, Heading, Paragraph, Table, cell_text
from ctasep_gui.reports.json.values import Json, json_text

_WIDTH_IN_A_PIPE = 160
_PROSE_WIDTH = 100
_MIN_TEXT_WIDTH = 26  # characters, as are the other widths
_MAX_WORD_WIDTH = 40
_GAP = 3  # between two columns


class _Console(Console):
    """A console that carries on when nobody reads it any more, where rich's own would exit."""

    def print(self, *objects: Any, **options: Any) -> None:
        with tolerating_closed_pipe(self.file):
            super().print(*objects, **options)

    def on_broken_pipe(self) -> None:
        discard_output(self.file)


def _text(words: str, style: str = "") -> Text:
    """Neither markup nor a control code in users' text has any effect."""
    harmless = (" " if c != "\n" and (c < " " or "\x7f" <= c <= "\x9f") else c for c in words)
    return Text("".join(harmless), style)


def _widths(block: Table, column: int) -> tuple[int, int]:
    """Return the least width at which a column reads well, and that at which no cell wraps.

    A heading may wrap between words, and so may long text, but never a figure.
    """
    texts = [cell_text(row[column]) for row in block.rows]
    longest = max(map(cell_len, texts), default=0)
    words = " ".join([block.header[column], *texts]).split()
    longest_word = min(max(map(cell_len, words), default=1), _MAX_WORD_WIDTH)
    least = max(longest_word, longest if block.numbers(column) else min(longest, _MIN_TEXT_WIDTH))
    return least, max(least, longest)


def _table(block: Table, columns: Sequence[int], room: int) -> table.Table:
    """Draw these columns. Spare room goes to the cells that would wrap, and then to headings."""
    least, unwrapped = zip(*(_widths(block, column) for column in columns), strict=True)
    widths, headings = list(least), [cell_len(block.header[column]) for column in columns]
    spare = room - sum(widths) - _GAP * (len(columns) - 1)
    for wanted in unwrapped, headings:
        while spare > 0 and (short := [n for n, width in enumerate(widths) if width < wanted[n]]):
            widths[min(short, key=widths.__getitem__)] += 1
            spare -= 1
    drawn = table.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, width in zip(columns, widths, strict=True):
        drawn.add_column(
            _text(block.header[column]),
            justify="right" if block.numbers(column) else "left",
            overflow="fold",
            max_width=width,
        )
    for row in block.rows:
        drawn.add_row(*(_text(cell_text(row[column])) for column in columns))
    return drawn


def _parts(block: Table, room: int) -> list[list[int]]:
    """Split a wide table's columns into parts that fit. Each begins with the rows' names."""
    columns = range(len(block.header))
    widths = [_widths(block, column)[0] + _GAP for column in columns]
    names = [0, 1] if len(columns) > 2 and block.numbers(0) and not block.numbers(1) else [0]
    parts = [list(names)]
    for column in columns[len(names) :]:
        needed = sum(widths[n] for n in [*parts[-1], column]) - _GAP
        if needed > room and parts[-1] != names:
            parts.append(list(names))
        parts[-1].append(column)
    return parts


def show(blocks: Iterable[Block]) -> None:
    """Print a report's headings, sentences and tables. Its charts are left out."""
    console = _Console()
    if not console.is_terminal:
        console.width = _WIDTH_IN_A_PIPE

    def say(words: str, style: str = "") -> None:
        if words:
            width = min(_PROSE_WIDTH, console.width)
            console.print(_text(words, style), width=width, soft_wrap=not console.is_terminal)

    for block in blocks:
        if isinstance(block, Table):
            console.print()
            say(block.title, "bold")
            for index, columns in enumerate(_parts(block, console.width)):
                if index:
                    console.print()
                console.print(_table(block, columns, console.width))
            say(block.note, "dim")
        elif isinstance(block, Callout):
            say(block.headline, "bold")
            say(block.text)
        elif isinstance(block, Heading | Paragraph):
            say(block.text, "underline" if isinstance(block, Heading) else "")


def print_text(text: str) -> None:
    """Write the text to standard output exactly as it is."""
    with tolerating_closed_pipe(sys.stdout):
        print(text, end="", flush=True)


def answer(as_json: bool, result: Json, blocks: Iterable[Block]) -> None:
    """Print a command's answer: `result` if JSON was asked for, and otherwise `blocks`."""
    if as_json:
        print_text(json_text(result))
    else:
        show(blocks)


def tell(words: str) -> None:
    """Print a message to standard error, where it does not mix with the answer."""
    _Console(stderr=True).print(_text(words), soft_wrap=True)


def warn(warnings: Iterable[str]) -> None:
    """Print each warning to standard error, on a line of its own."""
    for warning in warnings:
        tell(f"Warning: {warning}")


@contextmanager
def working(label: str, threads: int | None = None) -> Iterator[Work]:
    """Show progress on a terminal. Ctrl-C cancels the work, and a second one interrupts it."""
    cancel, console = threading.Event(), Console(stderr=True)

    def interrupt(number: int, frame: Any) -> None:
        cancel.set()
        signal.signal(signal.SIGINT, before)

    columns = TextColumn(label), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    before = signal.signal(signal.SIGINT, interrupt)
    try:
        if not console.is_terminal:
            yield Work(cancel=cancel, threads=threads)
            return
        with Progress(*columns, console=console, transient=True) as bar:
            task = bar.add_task(label, total=1)
            yield Work(lambda done: bar.update(task, completed=done), cancel, threads)
    finally:
        signal.signal(signal.SIGINT, before)
