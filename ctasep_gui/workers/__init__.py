"""Long work in the background: studies on QThreads, and the drawing of reports."""
