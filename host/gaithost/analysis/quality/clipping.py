"""Peaks that a sensor's range has cut off."""

from collections.abc import Iterator

import numpy as np

from gaithost.analysis.quality.figures import ANGLES, FORCES, LENGTHS, ROTATIONS, either
from gaithost.analysis.quality.finding import Finding
from gaithost.analysis.quality.ranges import extent
from gaithost.analysis.quality.sensors import accelerometers, load_cells, step_sensors
from gaithost.analysis.spans import runs
from gaithost.arrays import Floats
from gaithost.recording import Recording

# No sensor's range ends below these, so a level stretch there is rest and not clipping.
_LOWEST_LIMIT = {"gyro": 90.0, "acc": 1.9, "force": 100.0}
_LOWEST_CELL_LIMIT_N = 45.0
_SMALLEST_HIP_RANGE_DEG = 8.0
_FEWEST_PEAKS = 2
_GYROSCOPE_RANGES_DPS = (250, 500, 1000, 2000)
_EFFECT = {
    "gyro": "Steps still count, but peak rates, angles and lengths come out too small. Choose a wider range.",
    "acc": "Lengths and speeds may be off. Choose a wider range.",
    "hip": "The range of motion comes out too small. Check that the potentiometer is not at the end of its travel.",
    "force": "Peak forces and loads come out too small.",
}
_DOUBTS = {"gyro": either(ROTATIONS, LENGTHS), "acc": LENGTHS, "hip": ANGLES, "force": FORCES}


def clipping(recording: Recording) -> Iterator[Finding]:
    cells = load_cells(recording)
    for sensor in (*step_sensors(recording), *cells, *accelerometers(recording)):
        clipped = []
        for name in sensor.names:
            values = recording.channels[name]
            if sensor in cells and np.mean(np.diff(values) == 0) > 0.3:  # A coarse cell also holds a steady lean.
                continue
            low, high = extent(values)
            if sensor.kind == "hip":
                ends = [low, high] if high - low > _SMALLEST_HIP_RANGE_DEG else []
            else:
                least = _LOWEST_CELL_LIMIT_N if sensor in cells else _LOWEST_LIMIT[sensor.kind]
                ends = [end for end, beyond in ((low, low < -least), (high, high > least)) if beyond and high > low]
            limits = [
                f"{end:.4g}"
                for end in ends
                if _piles_up(values, end, high - low) or (sensor.kind == "gyro" and _levels_off(values, end))
            ]
            clipped += [f"{name} at {' and '.join(limits)}"] if limits else []
        if clipped:
            yield Finding(
                f"The {sensor.title} is clipped (saturated): {', '.join(clipped)}. {_EFFECT[sensor.kind]}",
                reason=f"the {sensor.title} is clipped",
                doubts=_DOUBTS[sensor.kind],
                side=sensor.side,
            )


def _piles_up(values: Floats, end: float, width: float) -> bool:
    """Whether several peaks stop at the very end, and far more samples lie there than just short of it."""
    depth = np.abs(values - end)
    at_end = depth <= 0.0005 * width
    count = np.count_nonzero(at_end)
    if count < 6:
        return False
    firsts, stops = runs(at_end)
    if len(firsts) < _FEWEST_PEAKS or np.sum(stops - firsts > 1) < _FEWEST_PEAKS:
        return False
    short = depth[depth > 0.0005 * width]
    # At least one step of a coarse sensor's resolution, for which a round top gives a ratio of 2.4.
    band = max(0.01 * width, 1.01 * short.min())
    typical = np.median(stops - firsts) * len(firsts)  # One long rest at the end of the range is no clipping.
    return bool(min(count, typical) > 3 * np.count_nonzero(short <= band))


def _levels_off(values: Floats, end: float) -> bool:
    """Clipping that was filtered afterwards: rounded plateaus at the end of a range that gyroscopes have."""
    if not any(0.97 < abs(end) / limit < 1.08 for limit in _GYROSCOPE_RANGES_DPS):
        return False
    share = np.nan_to_num(values / end)
    firsts, stops = runs(share > 0.975)
    if len(firsts) < 3:
        return False
    # Strides that differ, as the widths of their peaks show, do not reach one height by themselves.
    heights, widths = np.maximum.reduceat(share, firsts), stops - firsts
    level = heights > 0.997
    return bool(level.sum() >= max(3, 0.7 * len(level)) and np.ptp(widths[level]) > max(2, np.median(widths) / 5))
