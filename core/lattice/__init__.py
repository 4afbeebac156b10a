"""The paper's controlled TASEP, in sites and steps."""
