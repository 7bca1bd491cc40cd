"""Generated walks and virtual boards. All that comes from here is simulated, and marked so."""
