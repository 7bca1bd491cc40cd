"""The step list, and the session's figures (table 2 of Viegas et al.) that follow from it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gaitcore.walker import steps
from gaithost.analysis.spans import inside, spans_of, total_s, united
from gaithost.analysis.walker.judging import Changes, Judged
from gaithost.analysis.walker.loads import Loads, balance_pct
from gaithost.analysis.walker.setup import Setup
from gaithost.arrays import Floats, Span
from gaithost.physics import GRAVITY_M_S2
from gaithost.result import FEWEST_FOR_A_MEAN, Basis, Metric, Table

NO_STEPS = "no step was found"
_NO_WEIGHT = "the patient's weight was not given"
_LONGEST_PAUSE_S = 5.0
_LONGEST_STEP_S = 15.0
_INTO_FLIGHT_S = 0.2
_MEASURES = ("heart_rate_bpm", "lift_mm", "length_mm", "azimuth_deg")


def step_table(judged: Judged, weight_kg: float | None, measures: Mapping[str, Floats]) -> Table:
    return {
        "time_s": judged.start_s,
        "quality": np.where(judged.verdict == steps.GOOD, "good", "bad"),
        "failure": np.array(steps.FAILURES)[judged.verdict],
        "balance_pct": balance_pct(judged.off_centre_n, weight_kg).round(1),
        "coordination_pct": judged.coordination_pct,
        **{name: measures[name].round(1) for name in _MEASURES},
        "end_s": judged.end_s,
    }


def bouts_of(table: Table) -> tuple[Span, ...]:
    """A step that stays open for long was left, not walked."""
    ends_s = np.minimum(table["end_s"], table["time_s"] + _LONGEST_STEP_S)
    return united(spans_of(table["time_s"], ends_s), _LONGEST_PAUSE_S)


def step_metrics(table: Table, why_no_heart_rate: str, why_no_motion: str) -> dict[str, Metric]:
    count = len(table["time_s"])
    good = int(np.sum(table["quality"] == "good"))

    def mean(values: Floats, unit: str, why_none: str) -> Metric:
        if not np.isfinite(values).any():
            return Metric.unknown(unit, why_none if count else NO_STEPS)
        return Metric.mean(values, unit, of="steps")

    def failures(verdict: int) -> Metric:
        return Metric(int(np.sum(table["failure"] == steps.FAILURES[verdict])), "steps")

    step_time = mean(_step_times_s(table), "s", "no two steps followed each other")
    return {
        "steps": Metric(count, "steps", note="a step is the frame, then both feet"),
        "good_steps_pct": Metric(100 * good / count, "%") if count else Metric.unknown("%", NO_STEPS),
        "balance_pct": mean(table["balance_pct"], "%", _NO_WEIGHT),
        "coordination_pct": (
            Metric(float(table["coordination_pct"][-1]), "%", note=f"the last {min(count, 10)} steps")
            if count
            else Metric.unknown("%", NO_STEPS)
        ),
        "good_steps": Metric(good, "steps"),
        "bad_steps": Metric(count - good, "steps"),
        "aborted_steps": failures(steps.ABORTED),
        "injured_foot_failures": failures(steps.INJURED_FOOT),
        "healthy_foot_failures": failures(steps.HEALTHY_FOOT),
        "step_time_s": step_time,
        "cadence_spm": (
            Metric(60 / step_time.value, "steps/min")
            if step_time.value
            else Metric.unknown("steps/min", step_time.reason or NO_STEPS)
        ),
        "walking_time_s": Metric(_walking_s(table), "s"),
        "heart_rate_bpm": mean(table["heart_rate_bpm"], "bpm", why_no_heart_rate),
        "lift_mm": mean(table["lift_mm"], "mm", why_no_motion),
        "step_length_m": mean(table["length_mm"] / 1000, "m", why_no_motion),
    }


def travel_metrics(
    table: Table, lift_s: Floats, flights_mm: Floats, given_m: float | None, why_none: str
) -> dict[str, Metric]:
    """Every flight counts, also one that aborts a step. One that was not measured is taken to be like the rest."""
    count = len(table["time_s"])
    measured_mm = np.abs(flights_mm[np.isfinite(flights_mm)])
    flights = max(len(flights_mm), count)
    if given_m:
        distance = Metric(given_m, "m", note="as given")
    elif len(measured_mm):
        basis: Basis = "measured" if len(measured_mm) >= 0.9 * flights else "estimated"
        distance = Metric(float(measured_mm.mean()) * flights / 1000, "m", basis)
    else:
        distance = Metric.unknown("m", why_none if count else NO_STEPS)
    if distance.value is None:
        speed = replace(distance, unit="m/s")
    elif count < FEWEST_FOR_A_MEAN:
        speed = Metric.too_few("m/s", "steps", count)
    else:
        # A flight outside the bouts, such as that of a step which a gap cuts short, has no share in their time.
        timed = max(int(inside(lift_s + _INTO_FLIGHT_S, bouts_of(table)).sum()), count)
        walked_m = given_m or distance.value * timed / flights
        speed = Metric(walked_m / _walking_s(table), "m/s", distance.basis)
    return {"distance_m": distance, "speed_m_s": speed}


def frame_load(changes: Changes, loads: Loads, setup: Setup) -> Metric:
    """The share of body weight on the frame while a foot moves. Between moves the patient may let go, or rest on it."""
    if not len(loads.time_s):
        return Metric.unknown("%", "the log holds no samples")
    if not setup.weight_kg:
        return Metric.unknown("%", _NO_WEIGHT)
    moves = np.flatnonzero(np.isin(changes.state[:-1], (steps.INJURED_MOVING, steps.HEALTHY_MOVING)))
    moves = moves[changes.verdict[moves + 1] != steps.ABORTED]  # Those end with the frame in the air.
    total_dn = [loads.total_dn[changes.sample[move] : changes.sample[move + 1]].mean() for move in moves]
    load_n = np.array(total_dn) / 10 - setup.frame_n
    return Metric.mean(100 * load_n / (setup.weight_kg * GRAVITY_M_S2), "%", of="moves of a foot")


def _walking_s(table: Table) -> float:
    return total_s(bouts_of(table))


def _step_times_s(table: Table) -> Floats:
    """From one lift to the next, within a bout."""
    times_s = np.diff(table["time_s"])
    pauses_s = table["time_s"][1:] - np.minimum(table["end_s"], table["time_s"] + _LONGEST_STEP_S)[:-1]
    return np.asarray(times_s[pauses_s <= _LONGEST_PAUSE_S])
