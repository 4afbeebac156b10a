"""Studies of a scenario: assessment, optimum, sensitivity and screening."""
