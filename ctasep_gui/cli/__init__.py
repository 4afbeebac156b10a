"""The command line. Importing it loads neither Qt nor numba."""
