"""Which control, where, and what it is worth in a year."""
