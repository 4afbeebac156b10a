"""What the window remembers between starts."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QObject, QSettings, QStandardPaths, Signal
from PySide6.QtGui import QGuiApplication

from ctasep_gui.window.look.theme import THEMES, Theme, apply_theme, system_theme
from units import UnitSystem

_MAX_RECENT_FILES = 8


def users_settings() -> QSettings:
    """Open the INI file in the user's own folder for settings."""
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "ctasep", "ctasep")


class Preferences(QObject):
    """The units, the theme, the recent files and the window's size, kept in the settings."""

    changed = Signal()
    """Sent when the units or the theme have changed."""

    def __init__(self, settings: QSettings, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._settings = settings
        self._suggested = UnitSystem.METRIC
        self._chosen = {system.value: system for system in UnitSystem}.get(self._text("units"))
        self.theme: Theme = system_theme()
        self._restyle()
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._restyle)

    def _text(self, key: str) -> str:
        value = self._settings.value(key)
        return value if isinstance(value, str) else ""

    @property
    def own_folder(self) -> Path:
        """The folder of the settings, which also holds the pins and the recovery copies."""
        return Path(self._settings.fileName()).parent

    @property
    def system(self) -> UnitSystem:
        """The units on display: those that the user chose, or those of the last file opened."""
        return self._chosen or self._suggested

    def choose_units(self, system: UnitSystem) -> None:
        """Show these units from now on, whatever file is opened."""
        self._chosen = system
        self._settings.setValue("units", system.value)
        self.changed.emit()

    def suggest_units(self, system: UnitSystem) -> None:
        """Show the units of a file that has been opened, unless the user has chosen some."""
        before, self._suggested = self.system, system
        if self.system is not before:
            self.changed.emit()

    @property
    def theme_name(self) -> str:
        """The theme that the user chose, or "" to follow the system's."""
        return self._text("theme")

    def choose_theme(self, name: str) -> None:
        """Apply the theme of this name, or the system's if the name is empty."""
        self._settings.setValue("theme", name)
        self._restyle()

    def _restyle(self) -> None:
        self.theme = THEMES.get(self.theme_name) or system_theme()
        apply_theme(self.theme)
        self.changed.emit()

    @property
    def recent(self) -> list[Path]:
        """The files that were last opened or saved, the latest first."""
        return [Path(line) for line in self._text("recent").split("\n") if line]

    def add_recent(self, path: Path) -> None:
        """Put a file first among the recent ones, and let file dialogs start in its folder."""
        paths = list(dict.fromkeys([path.resolve(), *self.recent]))[:_MAX_RECENT_FILES]
        self._settings.setValue("recent", "\n".join(map(str, paths)))
        self.folder = path.resolve().parent

    @property
    def folder(self) -> Path:
        """Where file dialogs start."""
        documents = QStandardPaths.writableLocation(
            QStandardPaths.StandardLocation.DocumentsLocation
        )
        places = (Path(name) for name in (self._text("folder"), documents) if name)
        return next((place for place in places if place.is_dir()), Path.home())

    @folder.setter
    def folder(self, path: Path) -> None:
        self._settings.setValue("folder", str(path))

    def layout(self, part: str) -> QByteArray:
        """Return the size and place that were kept for a part of the window, as Qt saves them."""
        value = self._settings.value(f"layout/{part}")
        return value if isinstance(value, QByteArray) else QByteArray()

    def keep_layout(self, part: str, state: QByteArray) -> None:
        """Remember the size and place of a part of the window, and write the settings to disk."""
        self._settings.setValue(f"layout/{part}", state)
        self._settings.sync()
