"""The four forces as the board would see them, and their centre."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gaitcore.walker.steps import GAP_MS
from gaithost.analysis.walker.setup import Setup
from gaithost.analysis.walker.zero import cell_offsets_n
from gaithost.arrays import Bools, Floats, Ints
from gaithost.physics import GRAVITY_M_S2
from gaithost.recording import Recording

LEGS = tuple(f"leg{leg}_force_n" for leg in range(1, 5))


@dataclass(frozen=True, eq=False)
class Loads:
    time_s: Floats
    rate_hz: float
    dt_ms: Ints
    forces_dn: Ints
    total_dn: Ints
    loaded: Bools
    x_mm: Ints
    y_mm: Ints
    """The centre of forces; the origin where the walker is not `loaded`."""
    off_centre_n: Floats


def intervals_ms(time_s: Floats) -> Ints:
    """Whole milliseconds since the sample before, with no rounding error adding up."""
    ticks_ms = np.rint(1000 * time_s).astype(np.intp)
    return np.diff(ticks_ms, prepend=ticks_ms[:1])


def channel(recording: Recording, name: str) -> Floats:
    """All NaN if it was not recorded."""
    return recording.channels[name] if name in recording.channels else np.full(len(recording.time_s), np.nan)


def loads_of(recording: Recording, setup: Setup) -> Loads:
    forces_n = np.array([channel(recording, name) for name in LEGS])
    known = np.isfinite(forces_n).all(axis=0)
    time_s, forces_n = recording.time_s[known], forces_n.compress(known, axis=1)
    dt_ms = intervals_ms(time_s)
    usual_ms = dt_ms[1:][dt_ms[1:] <= GAP_MS]
    rate_hz = 1000 / max(float(usual_ms.mean()), 0.1) if len(usual_ms) else 1000 / GAP_MS
    if setup.cell_offsets_n is None:
        forces_n -= cell_offsets_n(time_s, forces_n, setup.frame_n, rate_hz)
    else:
        forces_n -= np.array(setup.cell_offsets_n)[:, None]
    forces_dn = np.rint(10 * forces_n.clip(-3276, 3276)).astype(np.intp)
    total_dn = forces_dn.sum(axis=0)
    frame: Any = setup.frame  # Its formulas are typed for the board's integers.
    loaded = total_dn >= frame.loaded_dn
    divisor_dn = np.where(loaded, total_dn, 1)
    x_mm, y_mm = loaded * frame.centre_x_mm(forces_dn, divisor_dn), loaded * frame.centre_y_mm(forces_dn, divisor_dn)
    corner_mm = np.hypot(frame.width_mm, frame.length_mm) / 2
    off_centre_n = np.sqrt(x_mm**2 + y_mm**2) / corner_mm * (total_dn - frame.weight_dn) / 10
    return Loads(time_s, rate_hz, dt_ms, forces_dn, total_dn, loaded, x_mm, y_mm, off_centre_n)


def balance_pct(off_centre_n: Floats, weight_kg: float | None) -> Floats:
    """Equation 3, which cannot be solved without the user's weight."""
    return np.clip(100 * (1 - off_centre_n / ((weight_kg or np.nan) * GRAVITY_M_S2)), 0, 100)
