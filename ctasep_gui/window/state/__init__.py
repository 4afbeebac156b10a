"""What the parts of one window share. None of it is a widget."""
