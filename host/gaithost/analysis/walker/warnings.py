"""Warnings of a dead cell, an overload or near tipping, from the samples and from what the board logged."""

import numpy as np

from gaitcore.walker.hazards import DEAD_WINDOW_MS, LASTING_MS, TIPPING_PCT, dead_cell
from gaithost.analysis.quality.figures import FORCES, either
from gaithost.analysis.quality.finding import Finding
from gaithost.analysis.spans import runs
from gaithost.analysis.walker.loads import LEGS, Loads, channel
from gaithost.analysis.walker.setup import Setup
from gaithost.analysis.windows import moving_mean
from gaithost.arrays import Bools, Floats, Ints
from gaithost.physics import GRAVITY_M_S2
from gaithost.recording import Recording

LEG_PLACES = {1: "front right", 2: "front left", 3: "rear left", 4: "rear right"}
_CLEAR_PULL_DN = 120
_FROM_ALL_CELLS = either(FORCES, "(good|bad|aborted)_steps|failures|coordination")


def hazard_findings(recording: Recording, loads: Loads, setup: Setup) -> list[Finding]:
    width = max(round(LASTING_MS / 1000 * loads.rate_hz), 2)
    dead = _dead_legs(loads, width) | _silent_legs(recording)
    overloaded = {
        leg for leg in LEG_PLACES if len(_lasting(loads.forces_dn[leg - 1] > 10 * setup.cell_capacity_n, width))
    }
    reach = np.maximum(np.abs(loads.x_mm) / setup.frame.width_mm, np.abs(loads.y_mm) / setup.frame.length_mm)
    tipping_s: Floats = loads.time_s[_lasting(200 * reach > TIPPING_PCT, width)]

    if recording.board and (logged := recording.board.tables.get("hazards")):
        dead |= {int(leg) for leg in logged["leg"][logged["hazard"] == "dead_cell"]}
        if setup.cell_capacity_n <= recording.settings["cell_capacity_kg"] * GRAVITY_M_S2:
            overloaded |= {int(leg) for leg in logged["leg"][logged["hazard"] == "overload"]}
        tipping_s = max(tipping_s, logged["time_s"][logged["hazard"] == "tipping"], key=len)

    warnings = [
        f"The {LEG_PLACES[leg]} cell (leg {leg}) seems dead: it does not follow the load, so balance and the verdicts "
        "on steps cannot be trusted. Check its wiring."
        for leg in sorted(dead)
    ]
    pulled = [leg for leg in LEG_PLACES if leg not in dead and _is_pulled(loads, leg)]
    warnings += [
        f"The {LEG_PLACES[leg]} cell (leg {leg}) reads negative under load, as when it is wired backwards, so "
        "balance and the verdicts on steps cannot be trusted. Calibrate it, or turn the sign of its column."
        for leg in pulled
    ]
    findings = [Finding(warning, reason="a load cell is faulty", doubts=_FROM_ALL_CELLS) for warning in warnings]
    if overloaded:
        warning = (
            f"Overload on {', '.join(f'leg {leg}' for leg in sorted(overloaded))}: more than the "
            f"{setup.cell_capacity_n / GRAVITY_M_S2:.0f} kg that a cell is rated for. Check the calibration, or set "
            "cell_capacity_kg."
        )
        findings.append(Finding(warning))
    if len(tipping_s) and not (dead or pulled):
        how_often = "once, at" if len(tipping_s) == 1 else f"{len(tipping_s)} times, first at"
        warning = (
            f"The walker came near tipping {how_often} {tipping_s[0]:.0f} s: the centre of forces was at the edge "
            "of its base."
        )
        findings.append(Finding(warning))
    return findings


def _lasting(holds: Bools, width: int) -> Ints:
    starts, stops = runs(holds)
    return starts[stops - starts >= width]


def _is_pulled(loads: Loads, leg: int) -> bool:
    """A leg that stands on the floor cannot be pulled, yet this one is for much of the time that the others press."""
    own_dn = loads.forces_dn[leg - 1]
    pressed = loads.total_dn - own_dn > 5 * _CLEAR_PULL_DN
    return bool(pressed.any() and np.mean(own_dn[pressed] < -_CLEAR_PULL_DN) > 0.5)


def _silent_legs(recording: Recording) -> set[int]:
    """Cells that gave nothing for much of the time that the others did."""
    counts = [int(np.isfinite(channel(recording, name)).sum()) for name in LEGS]
    return {leg for leg, count in enumerate(counts, 1) if count < 0.8 * max(counts)}


def _dead_legs(loads: Loads, width: int) -> set[int]:
    """Window by window, as a cell may fail part of the way through."""
    count = len(loads.time_s)
    if count <= 2 * width:
        return set()
    smooth_dn = np.array([moving_mean(cell_dn.astype(np.float64), 2 * width) for cell_dn in loads.forces_dn])
    windows = np.array_split(smooth_dn, max(int(1000 * count / loads.rate_hz / DEAD_WINDOW_MS), 1), axis=1)
    return {dead_cell(np.ptp(window, axis=1).astype(int).tolist()) + 1 for window in windows} - {0}
