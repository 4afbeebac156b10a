"""Scenarios from SUMO networks, with their signal programs and demand."""
