"""Who may act, and the log of what they did."""
