"""The application: command line, window, plots and reports. The only package that knows Qt."""

from ctasep_gui.cli.application import main
from ctasep_gui.version import __version__

__all__ = ["__version__", "main"]
