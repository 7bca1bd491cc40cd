"""Board code that is never stored on a board: the virtual board, and the script that `gaithost flash` sends."""
