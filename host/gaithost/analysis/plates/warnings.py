"""What the therapist must know beside the figures."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from gaithost.analysis.plates.loads import CONTACT_N
from gaithost.analysis.plates.walk import Rows, Walk
from gaithost.analysis.spans import inside
from gaithost.events import SIDES
from gaithost.physics import GRAVITY_M_S2
from gaithost.recording import Recording
from gaithost.result import Metric

NOMINAL_GEOMETRY = "No plate geometry was given, so the gaitogram rests on a nominal one: set plate_geometry."
_WEIGHT_MISMATCH = 0.25
_LEAST_SHARE_STEPPED = 0.8
_IDLE_OF_OTHER = 0.1


def signal_warnings(recording: Recording, walks: Sequence[Walk]) -> Iterator[str]:
    force_n = np.hstack([np.zeros((2, 0)), *(walk.loads.force_n for walk in walks)])
    if not any(walk.bouts for walk in walks):
        yield "No walking was found: the load does not pass from foot to foot."
        if force_n.size and abs(force_n).max() < CONTACT_N:
            yield f"No force reaches {CONTACT_N:g} N: check that the forces are in newtons."
        return
    for side, own_n, other_n in zip(SIDES, force_n.std(axis=1), force_n.std(axis=1)[::-1], strict=True):
        if own_n < _IDLE_OF_OTHER * other_n:
            yield f"The {side} force hardly changes, so its events rest on the other foot's: check that plate."
    blind = sum(int(inside(walk.steps["heel_strike_s"], walk.loads.plates_lost).sum()) for walk in walks)
    if blind > 1:
        yield (
            f"A plate's position is missing or stuck at {blind} steps. They have no length, and the dynamic gaitogram "
            "is wrong there."
        )
    if recording.has("machine_cycle_pct") and not any(walk.machine for walk in walks):
        yield "machine_cycle_pct does not count up from 0 to 100, so the cycles are taken from the forces."


def gait_warnings(metrics: Mapping[str, Metric], cycles: Rows, carried_n: float) -> Iterator[str]:
    if not metrics["steps"].value:
        return
    stepped = np.isfinite(cycles["left_heel_strike_s"]) & np.isfinite(cycles["right_heel_strike_s"])
    if stepped.sum() < _LEAST_SHARE_STEPPED * len(stepped):
        yield "The patient made no weight transfer in many of the machine's cycles."
    if (metrics["stride_length_m"].value or 0) < 0:
        yield "The patient steps onto the rear plate, as in walking backwards: lengths and speed are negative."
    weight_kg, carried_kg = metrics["body_weight_kg"].value, carried_n / GRAVITY_M_S2
    if weight_kg and abs(carried_kg / weight_kg - 1) > _WEIGHT_MISMATCH:
        yield (
            f"The measured load is {carried_kg:z.0f} kg, far from the given weight:"
            " check the units, the harness and the handrails."
        )
