"""One module for each instrument, found by its name."""
