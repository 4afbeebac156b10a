"""What shows results."""
