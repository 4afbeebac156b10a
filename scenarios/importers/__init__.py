"""Scenarios from planners' own network files."""
