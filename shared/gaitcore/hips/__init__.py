"""The hips instrument's share of the board's work: counting steps, and judging a potentiometer's signal."""
