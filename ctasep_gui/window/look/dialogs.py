"""Questions, messages and file choosers."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from scenarios import UserError

_MAX_LINES = 12


def message_box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    """Make a message box that shows its text literally, and never as markup."""
    box = QMessageBox(icon, "ctasep", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def choose(parent: QWidget, question: str, answers: Sequence[str]) -> str:
    """Ask a question and return the answer chosen. Enter gives the first, and Esc the last."""
    box = message_box(parent, QMessageBox.Icon.Question, question)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    box.deleteLater()
    pairs = zip(answers, buttons, strict=True)
    return next((answer for answer, button in pairs if button is box.clickedButton()), answers[-1])


def show_error(parent: QWidget, error: UserError | str) -> None:
    """Show an error and wait until it is dismissed. A long one goes on under Show Details."""
    lines = str(error).splitlines()
    box = message_box(parent, QMessageBox.Icon.Warning, "\n".join(lines[:_MAX_LINES]))
    if len(lines) > _MAX_LINES:
        box.setDetailedText(str(error))
    box.exec()
    box.deleteLater()


@contextmanager
def showing_errors(parent: QWidget) -> Iterator[None]:
    """Show a wait cursor while the block runs, and a message if it raises a `UserError`."""
    try:
        QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            yield
        finally:
            QGuiApplication.restoreOverrideCursor()
    except UserError as error:
        show_error(parent, error)


def may_replace(parent: QWidget, what: str) -> bool:
    """Ask whether to overwrite something. `what` is a sentence that says what is in the way."""
    return choose(parent, f"{what} Replace?", ["Replace", "Cancel"]) == "Replace"


def ask_files(parent: QWidget, title: str, folder: Path, kinds: str) -> list[Path]:
    """Ask for files to open, of the `kinds` in a Qt name filter. Cancelling gives none."""
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(folder), f"{kinds};;All files (*)")
    return list(map(Path, names))


def ask_file(parent: QWidget, title: str, folder: Path, kinds: str) -> Path | None:
    """Ask for one file to open, of the `kinds` in a Qt name filter. Cancelling gives None."""
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), f"{kinds};;All files (*)")
    return Path(name) if name else None


def ask_folder(parent: QWidget, title: str, folder: Path) -> Path | None:
    """Ask for a folder, starting in `folder`. Cancelling gives None."""
    name = QFileDialog.getExistingDirectory(parent, title, str(folder))
    return Path(name) if name else None


def ask_destination(
    parent: QWidget, title: str, start: Path, kinds: Mapping[str, Sequence[str]]
) -> tuple[Path, str] | None:
    """Ask where to save, and return the path and the kind of file chosen, or None if cancelled.

    `kinds` maps each kind's name to its endings. If the typed name has none of the known endings,
    the first of the chosen kind's is added.
    """
    filters = {f"{name} (*{' *'.join(endings)})": name for name, endings in kinds.items()}
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(start), ";;".join(filters))
    if not name:
        return None
    path, kind = Path(name), filters.get(chosen, next(iter(kinds)))
    if not any(path.suffix.lower() in endings for endings in kinds.values()):
        path = path.with_name(path.name + kinds[kind][0])
        if path.exists() and not may_replace(parent, f"{path.name} exists already."):
            return None
    return path, kind
