"""One wiring file for each board, and the code that turns a wiring into a Board."""
