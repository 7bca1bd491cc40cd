"""Speed, stride length and shank range from one ankle."""

from dataclasses import replace

import numpy as np

from gaithost.analysis.ankle.home_log import daily_walk, level_paths, logged_swings_deg
from gaithost.analysis.lengths import expected_place
from gaithost.analysis.lengths.metrics import length_metrics
from gaithost.analysis.lengths.paths import lack, stride_paths
from gaithost.analysis.lengths.shank_range import shank_ranges_deg
from gaithost.analysis.parameters import NO_WALKING
from gaithost.analysis.quality.finding import marked
from gaithost.analysis.spans import total_s
from gaithost.analysis.strides import Strides
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Metric, Result


def with_lengths(result: Result, recording: Recording, strides: Strides, options: Options) -> Result:
    """Adds the metrics, and two columns to the table of strides."""
    place = expected_place(recording.settings, options)
    walk = daily_walk(recording)
    paths, findings = level_paths(walk, strides, place) if walk else stride_paths(recording, None, strides, place)
    obstacle = lack(walk or recording) if result.bouts else NO_WALKING
    lengths = length_metrics(
        paths,
        strides,
        result.events,
        total_s(result.bouts),
        options,
        obstacle,
        sided=False,
        sampled_throughout=not walk,
    )
    time_s, rate_dps = (result.traces.get(name, recording.time_s[:0]) for name in ("time_s", "rate_dps"))
    range_deg = shank_ranges_deg(time_s, rate_dps, strides.start_s, strides.end_s)
    range_deg = np.where(np.isnan(range_deg), logged_swings_deg(recording, strides), range_deg)
    shank_range = Metric.mean(range_deg[strides.counted], "deg", "estimated")
    columns = {"stride_length_m": lengths.stride_length_m, "shank_range_deg": range_deg}
    result = replace(
        result,
        metrics={**result.metrics, **lengths.metrics, "shank_range_deg": shank_range},
        tables={**result.tables, "strides": {**result.tables["strides"], **columns}},
        warnings=(*result.warnings, *lengths.warnings),
    )
    return marked(result, findings)
