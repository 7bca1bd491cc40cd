"""The clinic's devices: talking to boards, lending them, and recording with them."""
