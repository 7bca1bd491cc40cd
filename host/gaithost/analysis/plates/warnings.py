"""What the therapist must know beside the figures."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from gaithost.analysis.plates.loads import CONTACT_N
from gaithost.analysis.plates.walk import Rows, Walk
from gaithost.analysis.quality.figures import ALL, COUNTS, FORCES, PHASES, either
from gaithost.analysis.quality.finding import Finding, when
from gaithost.analysis.spans import inside, united
from gaithost.events import SIDES
from gaithost.physics import GRAVITY_M_S2
from gaithost.recording import Recording
from gaithost.result import Metric

NOMINAL_GEOMETRY = Finding(
    "No plate geometry was given, so the gaitogram rests on a nominal one. Give it in the analysis settings.",
    reason="the plate geometry is nominal",
    doubts="intersection",
)
_WEIGHT_MISMATCH = 0.25
_LEAST_SHARE_STEPPED = 0.8
_IDLE_OF_OTHER = 0.1
_NOTABLE_OFFSET_N = 50.0
_NEVER_EMPTY_OF_LOAD = 0.08


def signal_findings(recording: Recording, walks: Sequence[Walk]) -> Iterator[Finding]:
    force_n = np.hstack([np.zeros((2, 0)), *(walk.loads.force_n for walk in walks)])
    if not any(walk.bouts for walk in walks):
        yield Finding("No walking was found: the load does not pass from foot to foot.")
        if force_n.size and abs(force_n).max() < CONTACT_N:
            yield Finding(
                f"No force reaches {CONTACT_N:g} N: check that the forces are in newtons.",
                reason="the plates bear next to nothing",
                hides_steps=True,
            )
        return
    for side, own_n, other_n in zip(SIDES, force_n.std(axis=1), force_n.std(axis=1)[::-1], strict=True):
        if own_n < _IDLE_OF_OTHER * other_n:
            yield Finding(
                f"The {side} force hardly changes, so its events rest on the other foot's: check that plate.",
                reason=f"the {side} force hardly changes",
                doubts=ALL,
            )
    blind = sum(int(inside(walk.steps["heel_strike_s"], walk.loads.plates_lost).sum()) for walk in walks)
    if blind > 1:
        yield Finding(
            f"A plate's position is missing or stuck at {blind} steps. They have no length, and the dynamic gaitogram "
            "is wrong there.",
            reason="a plate's position is missing or stuck",
            doubts="intersection|discrepancy",
        )
    if recording.has("machine_cycle_pct") and not any(walk.machine for walk in walks):
        yield Finding("The machine's cycle does not count up from 0 to 100, so the cycles are taken from the forces.")


def plate_findings(walks: Sequence[Walk]) -> Iterator[Finding]:
    """Where feet lift, a plate must read nothing in its foot's swing, and nothing of the other foot."""
    for foot, side in enumerate(SIDES):
        removed_n = [offset_n for walk in walks if (offset_n := walk.offsets_n[foot]) is not None]
        if removed_n and abs(offset_n := float(np.mean(removed_n))) > _NOTABLE_OFFSET_N:
            yield Finding(
                f"The {side} plate reads {offset_n:.0f} N with the foot in the air. That offset was removed. "
                "Zero the plate before the next walk. If the foot was strapped down, it was a steady drag instead."
            )
        elif not removed_n and (rest_n := _never_empty_n(walks, foot)):
            yield Finding(
                f"The {side} plate still reads about {rest_n:.0f} N in swing, though the other foot lifts. Either the "
                "foot drags, or it is an offset that wavers too much to be removed. Check the plate's zero.",
                reason=f"the {side} plate is not empty in swing",
                doubts=either(FORCES, PHASES),
            )
    crossings = [walk.crossings for walk in walks if walk.crossings]
    if count := sum(found.count for found in crossings):
        uncounted = any(found.hidden or found.early_strikes.any() for found in crossings)
        yield Finding(
            f"{count} step(s) landed wholly or partly on the other plate or belt: "
            f"{when(united(span for found in crossings for span in found.spans))}. They are left out of the times and "
            f"forces{', and some are missing from the count' * uncounted}.",
            reason="some steps landed on the other plate",
            doubts=COUNTS if uncounted else None,
        )


def _never_empty_n(walks: Sequence[Walk], foot: int) -> float | None:
    for walk in walks:
        if walk.offsets_n[1 - foot] is not None:
            own_n, other_n = walk.loads.force_n[[foot, 1 - foot]][:, inside(walk.loads.time_s, walk.bouts)]
            load_n = float(np.percentile(other_n, 80)) if len(other_n) else 0.0
            if load_n > 0 and abs(rest_n := float(np.percentile(own_n, 10))) > _NEVER_EMPTY_OF_LOAD * load_n:
                return rest_n
    return None


def gait_findings(metrics: Mapping[str, Metric], cycles: Rows, carried_n: float) -> Iterator[Finding]:
    if not metrics["steps"].value:
        return
    stepped = np.isfinite(cycles["left_heel_strike_s"]) & np.isfinite(cycles["right_heel_strike_s"])
    if stepped.sum() < _LEAST_SHARE_STEPPED * len(stepped):
        yield Finding("The patient made no weight transfer in many of the machine's cycles.")
    if (metrics["stride_length_m"].value or 0) < 0:
        yield Finding("The patient steps onto the rear plate, as in walking backwards: lengths and speed are negative.")
    weight_kg, carried_kg = metrics["body_weight_kg"].value, carried_n / GRAVITY_M_S2
    if weight_kg and abs(carried_kg / weight_kg - 1) > _WEIGHT_MISMATCH:
        yield Finding(
            f"The measured load is {carried_kg:z.0f} kg, far from the given weight:"
            " check the units, the harness and the handrails.",
            reason="the measured load is far from the given weight",
            doubts="support_ratio",
        )
