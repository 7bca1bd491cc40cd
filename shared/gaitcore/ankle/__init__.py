"""The ankle device's detector and cue. `cue.AnkleCue` joins the parts; `tuning` holds every constant."""
