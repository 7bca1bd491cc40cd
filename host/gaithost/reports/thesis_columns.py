"""The 19 columns of the SWalker script's results file (Gordon Cabello de los Cobos 2023, figure 21).

Names, order and units are the script's: lengths in metres, speeds in cm/s, times in seconds.
"""

from gaithost.result import Result

# Column, the metric that fills it, and the factor from the metric to the script's unit.
_FIGURES = (
    ("Total Steps", "steps", 1),
    ("Steps - Left Leg", "left_steps", 1),
    ("Steps - Right Leg", "right_steps", 1),
    ("Cadence", "cadence_spm", 1),
    ("Avg Step Length", "step_length_m", 1),
    ("Avg Stride Length", "stride_length_m", 1),
    ("Distance", "distance_m", 1),
    ("Avg Step Time - Left Leg", "left_step_time_s", 1),
    ("Avg Step Time - Right Leg", "right_step_time_s", 1),
    ("Avg Single Support Time", "single_support_s", 1),
    # The script gives one of a stride's two periods: its stance is single support plus twice this.
    ("Avg Double Support Time", "double_support_s", 0.5),
    ("Avg Stance Time", "stance_time_s", 1),
    ("Avg Stride Time - Left Leg", "left_stride_time_s", 1),
    ("Avg Stride Time - Right Leg", "right_stride_time_s", 1),
    ("Avg Stride Time", "stride_time_s", 1),
    ("Avg Gait Speed", "speed_m_s", 100),
    ("Avg Stride Speed", "stride_speed_m_s", 100),
    ("Swing Time", "swing_time_s", 1),
)
THESIS_COLUMNS = ("Filename", *(column for column, _, _ in _FIGURES))


def thesis_row(name: str, result: Result) -> dict[str, str | float | None]:
    """A session's row. A figure that is not known, or that the instrument lacks, is None."""
    row: dict[str, str | float | None] = {"Filename": name}
    for column, metric_name, factor in _FIGURES:
        metric = result.metrics.get(metric_name)
        row[column] = None if metric is None or metric.value is None else round(metric.value * factor, 4)
    return row
