"""What is running, how far it has come, and Cancel."""

from PySide6.QtWidgets import QProgressBar, QStatusBar

from core.work import compiling
from ctasep_gui.window.look.widgets import button, label
from ctasep_gui.window.state.workspace import Workspace

_MESSAGE_MILLISECONDS = 12_000
_COMPILING = "Compiling the simulation engine for this computer, which is needed only once"


class StatusBar(QStatusBar):
    """Shows announcements for a few seconds and, while jobs run, the slowest one's progress."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.activity = label()
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedWidth(160)
        self.progress.setAccessibleName("Progress")
        self.cancel = button("Cancel", workspace.jobs.cancel, "Stop computing (Esc)")
        for widget in self.activity, self.progress, self.cancel:
            self.addPermanentWidget(widget)
        self.setMinimumHeight(self.sizeHint().height())  # so that nothing jumps when they go
        workspace.jobs.changed.connect(self._refresh)
        workspace.announced.connect(self._announce)
        self._refresh()

    def _announce(self, text: str) -> None:
        self.showMessage(text, _MESSAGE_MILLISECONDS)

    def _refresh(self) -> None:
        running = self._workspace.jobs.running()
        for widget in self.activity, self.progress, self.cancel:
            widget.setVisible(bool(running))
        if running:
            labels = [_COMPILING] if compiling.is_set() else [job.label for job in running]
            self.activity.setText(" · ".join(labels) + "…")
            self.progress.setValue(round(100 * min(job.progress for job in running)))
