"""The form in which the scenario is edited."""
