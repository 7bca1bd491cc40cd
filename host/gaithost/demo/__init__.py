"""What `gaithost demo` shows: simulated sessions, a model of simulated gaits, and a clinic to click through."""
