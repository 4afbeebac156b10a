"""The Approach page: one scenario, its answer and its tabs."""
