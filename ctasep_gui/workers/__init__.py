"""Studies in the background, on QThreads."""
