"""The smart walker of Viegas et al.: each step judged as the board judges it, then measured from the IMU."""

from dataclasses import replace

import numpy as np

from gaithost.analysis.quality.finding import marked
from gaithost.analysis.walker.flight import lifts_and_lengths_mm
from gaithost.analysis.walker.inertia import inertia_of
from gaithost.analysis.walker.judging import flights
from gaithost.analysis.walker.loads import balance_pct, channel, loads_of
from gaithost.analysis.walker.metrics import bouts_of, frame_load, step_metrics, step_table, travel_metrics
from gaithost.analysis.walker.path import azimuths, path_m, straight_line
from gaithost.analysis.walker.pulse import pulse_of
from gaithost.analysis.walker.settings import SETTINGS
from gaithost.analysis.walker.setup import setup_of
from gaithost.analysis.walker.verdicts import verdicts_on
from gaithost.analysis.walker.warnings import hazard_findings
from gaithost.arrays import Floats
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Metric, Result

__all__ = ["SETTINGS", "analyze"]

_SAME_LIFT_S = 0.15
_LOWEST_ECG_RATE_HZ = 45
_MOST_MISSING_ECG = 0.15


def analyze(recording: Recording, options: Options) -> Result:
    setup = setup_of(recording, options)
    loads = loads_of(recording, setup)
    verdicts = verdicts_on(recording, loads, setup)
    steps = verdicts.steps

    lift_s, landing_s = flights(verdicts.changes, loads, setup.frame)
    inertia = inertia_of(recording, lift_s, landing_s)
    lift_mm, length_mm = lifts_and_lengths_mm(inertia, lift_s, landing_s)
    heading = azimuths(recording, inertia, setup.compass_offset_ut, lift_s, landing_s)
    pulse = pulse_of(recording.time_s, channel(recording, "ecg_mv"))
    of_flights = {"lift_mm": lift_mm, "length_mm": length_mm, "azimuth_deg": heading.degrees.round(1) % 360}
    measures = {name: _for_steps(values, lift_s, steps.start_s) for name, values in of_flights.items()}
    if verdicts.from_log and recording.board:
        measures["heart_rate_bpm"] = recording.board.tables["steps"]["heart_rate_bpm"]
    else:
        measures["heart_rate_bpm"] = pulse.rate_at(steps.end_s)
    table = step_table(steps, setup.weight_kg, measures)

    no_motion = "no accelerometer recorded the flights" if len(recording.time_s) else "the log holds no samples"
    places_m = path_m(length_mm, heading.degrees)
    line_m, deviation_m = straight_line(places_m)
    metrics = {
        **step_metrics(table, _why_no_heart_rate(recording), no_motion),
        **travel_metrics(table, lift_s, length_mm, options.distance_m, no_motion),
        "frame_load_pct": frame_load(verdicts.changes, loads, setup),
        "path_deviation_mm": (
            Metric(1000 * deviation_m, "mm", note="RMS, from the straight line that fits best")
            if places_m.shape[1] > 3
            else Metric.unknown("mm", "it needs the length and azimuth of three steps")
        ),
    }
    if inertia.acc_g is not None and not inertia.knows_tilt:
        rough = ("lift_mm", "step_length_m", *(() if options.distance_m else ("distance_m", "speed_m_s")))
        note = "without a gyro, the frame's tilt in flight stays in it"
        metrics |= {name: replace(metrics[name], basis="estimated", note=note) for name in rough}
    result = Result(
        "walker",
        metrics,
        bouts=bouts_of(table),
        tables={"walker_steps": table, "path": {"x_m": places_m[0], "y_m": places_m[1]}},
        details={"injured": verdicts.injured, "azimuth_source": heading.source},
        traces={
            "loads": loads,
            "changes": verdicts.changes,
            "balance_pct": balance_pct(loads.off_centre_n, setup.weight_kg),
            "pulse": pulse,
            "line_m": line_m,
            "frame": setup.frame,
        },
    )
    others = (*verdicts.findings, *inertia.findings, *heading.findings)
    return marked(result, [*hazard_findings(recording, loads, setup), *others])


def _for_steps(values: Floats, lift_s: Floats, start_s: Floats) -> Floats:
    """The value of the flight that began each step, or NaN where it has no samples."""
    own = np.searchsorted(lift_s, start_s - _SAME_LIFT_S)
    return np.where(np.append(lift_s, np.inf)[own] < start_s + _SAME_LIFT_S, np.append(values, np.nan)[own], np.nan)


def _why_no_heart_rate(recording: Recording) -> str:
    if recording.has("ecg_mv") and (recording.rate_hz or 0) < _LOWEST_ECG_RATE_HZ:
        return "the ECG is sampled too slowly to show the beats"
    if recording.has("ecg_mv") and (missing := np.isnan(recording.channels["ecg_mv"]).mean()) > _MOST_MISSING_ECG:
        return f"{missing:.0%} of the ECG is missing; if a board recorded it, update the board's firmware"
    if recording.has("ecg_mv") or recording.board:
        return "no clear heart beat: the hands were off the grips, or the signal was poor"
    return "no ECG was recorded"
