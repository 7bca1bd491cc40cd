"""The walker's sensors and their calibration."""
