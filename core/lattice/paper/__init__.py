"""The paper's experiments and claims, run again."""
