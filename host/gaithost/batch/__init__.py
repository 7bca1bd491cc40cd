"""Analyses many files: finds them, runs each on its own so that one failure stops nothing, and writes the results."""
