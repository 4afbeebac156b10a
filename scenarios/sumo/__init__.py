"""A second opinion from the SUMO microsimulator."""
