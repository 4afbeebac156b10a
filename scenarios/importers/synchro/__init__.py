"""Scenarios from Synchro's UTDF files."""
