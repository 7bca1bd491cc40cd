"""Files into Recordings."""

from pathlib import Path

import numpy as np

from gaithost.errors import InputError
from gaithost.recording import Recording

_TELLING_COLUMNS = {
    "leg1_force_n": "walker",
    "left_hip_deg": "hips",
    "left_gyro_y_dps": "legs",
    "left_force_n": "plates",
    "left_sensor1_n": "plates",
}


def read_sessions(path: Path, instrument: str | None = None) -> list[Recording]:
    """Every session in a file."""
    try:
        header, *lines = path.read_text().splitlines()
        table = (
            np.genfromtxt(lines, delimiter=",", ndmin=2)
            if ",," in lines[0] + ","
            else np.loadtxt(lines, delimiter=",", ndmin=2)
        )
    except (OSError, ValueError, IndexError) as error:
        raise InputError(f"{path.name} cannot be read as CSV: {error}") from error
    columns = dict(zip(header.split(","), table.T, strict=True))
    time_s = columns.pop("time_s")
    rising = np.diff(time_s, prepend=-np.inf) > 0
    instrument = instrument or next((name for key, name in _TELLING_COLUMNS.items() if key in columns), "ankle")
    channels = {name: values[rising] for name, values in columns.items() if not np.isnan(values).all()}
    return [Recording(instrument, time_s[rising] - time_s[0], channels)]


def read(path: Path, instrument: str | None = None) -> Recording:
    """The one session in a file."""
    return read_sessions(path, instrument)[0]
