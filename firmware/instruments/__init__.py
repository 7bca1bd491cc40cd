"""One package for each instrument, found by its name, with the sensors that only it has."""
