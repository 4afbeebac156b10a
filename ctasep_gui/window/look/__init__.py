"""Themes, icons, and the widgets and dialogs that every part uses."""
