"""Charts: described without Qt, then drawn by pyqtgraph for the window and for print."""
