"""The ways frames travel between the board and a laptop."""
