"""Values in another unit than their column's name says. They are converted only where that is certain."""

from collections.abc import Iterable, Iterator
from math import degrees

import numpy as np

from gaithost.analysis.quality import limits
from gaithost.analysis.quality.figures import ANGLES, FORCES
from gaithost.analysis.quality.finding import Finding
from gaithost.analysis.quality.ranges import extent, sample_of, usual_range
from gaithost.analysis.quality.rhythm import is_smooth, liveliest, period
from gaithost.analysis.quality.sensors import Sensor, accelerometers, load_cells, step_sensors
from gaithost.analysis.windows import sparse_step
from gaithost.arrays import Floats
from gaithost.physics import GRAVITY_M_S2
from gaithost.recording import Recording

# The usual size of the acceleration in each unit, the unit, and the factor to g.
_ACCELERATION_UNITS = ((4.5, 30.0, "m/s2", 1 / GRAVITY_M_S2), (450.0, 2000.0, "mg", 1e-3))
_WIDEST_HIP_RANGE_RAD = 2.2
_LEAST_LEG_LOAD_N = 120.0
_CYCLE_UNITS = {"fractions": 1.0, "radians": 2 * np.pi, "degrees": 360.0}


def acceleration_unit(recording: Recording) -> Iterator[Finding]:
    for sensor in accelerometers(recording):
        stride = sparse_step(len(recording.time_s))
        sizes = np.sqrt(sum(recording.channels[name][::stride] ** 2 for name in sensor.names))
        size = float(np.median(sample_of(sizes)))
        fitting = [(unit, factor) for low, high, unit, factor in _ACCELERATION_UNITS if low < size < high]
        if fitting:
            unit, factor = fitting[0]
            yield Finding(
                f"The {sensor.title}'s unit is {unit} and not g: gravity reads {size:.4g}. It was converted.",
                _scaled(recording, sensor.names, factor),
            )
        elif size > 4.5 or (np.mean(sample_of(sizes)) < 0.6 and len(sensor.names) == 3):
            cause = "is flat at zero" if size == 0 else f"reads {size:.3g} where gravity is 1 g"
            yield Finding(
                f"The {sensor.title} {cause}, so it was not used. Check its unit, and that it includes gravity.",
                dict.fromkeys(sensor.names),
            )


def angle_unit(recording: Recording) -> Iterator[Finding]:
    names = ["left_hip_deg", "right_hip_deg"]
    if recording.instrument != "hips" or not recording.has(*names):
        return
    widest = max(float(np.ptp(usual_range(recording.channels[name]))) for name in names)
    if 300 < widest <= 360:
        signed = {name: (recording.channels[name] + 180) % 360 - 180 for name in names}
        if all(np.ptp(usual_range(angle)) < 140 for angle in signed.values()):
            yield Finding("The hip angles run from 0 to 360 degrees, so those past 180 were taken as negative.", signed)
            return
    if not limits.HIP_RANGE_DEG.hold(widest):
        yield Finding(
            f"The hip angles range over {widest:.0f} degrees, which no hip does: their unit may be raw counts. "
            "Calibrate the potentiometers.",
            reason="the hip angles' unit is wrong",
            voids=ANGLES,
            hides_steps=True,
        )
    elif 0.08 < widest < _WIDEST_HIP_RANGE_RAD and (window := liveliest(recording, names, 2)) is not None:
        left, right = window
        # In walking the hips move against each other, in swaying together.
        opposed = np.std(left - right) > 1.5 * np.std(left + right)
        if opposed and is_smooth(left - right, recording.rate_hz, 2.0) and period(left - right, longest_s=8.0):
            yield Finding(
                f"The hip angles' unit is radians and not degrees: they alternate, yet range over {widest:.2g}. "
                "They were converted.",
                _scaled(recording, names, degrees(1)),
            )


def force_unit(recording: Recording) -> Iterator[Finding]:
    if recording.instrument == "walker":
        names, least_n = [name for cells in load_cells(recording) for name in cells.names], 45.0
    elif recording.instrument == "plates":
        names, least_n = [name for sensor in step_sensors(recording) for name in sensor.names], 150.0
        names += ["support_n"] * recording.has("support_n")
    else:
        return
    if not names:
        return
    total = sample_of(_sum_of(recording, names))
    usual, peak = np.percentile(total, [30, 98])
    # A walker at rest weighs little too, and an empty plate reads about zero.
    loaded = peak > 2.5 * max(usual, 2.0) if recording.instrument == "walker" else usual > max(peak / 3, 10.0)
    if loaded and peak < least_n:
        yield Finding(
            f"The total force reaches only {peak:.0f} N: its unit may be kilograms. "
            "If so, read the file again with that unit.",
            reason="the forces may be in kilograms",
            doubts=FORCES,
            hides_steps=True,
        )


def force_sign(recording: Recording) -> Iterator[Finding]:
    """Many force plates count a downward force as negative. No strapped foot pulls that hard all the time."""
    if recording.instrument != "plates":
        return
    harness = [Sensor("harness load", "force", ("support_n",))] * recording.has("support_n")
    for sensor in (*step_sensors(recording), *harness):
        force_n = sample_of(_sum_of(recording, sensor.names))
        low_n, high_n = usual_range(force_n)
        if force_n.mean() < -_LEAST_LEG_LOAD_N and high_n < -0.2 * low_n:
            of_foot = [name for name in recording.channels if name.startswith(f"{sensor.side}_") and name[-2:] == "_n"]
            yield Finding(
                f"The {sensor.title} is negative under load, so its sign was turned.",
                _scaled(recording, of_foot or sensor.names, -1),
            )


def machine_units(recording: Recording) -> Iterator[Finding]:
    """A gait robot's positions in metres, and its cycle in another unit than percent."""
    for word, title in (("_plate_mm", "plate positions"), ("_cop_", "pressure points")):
        names = [name for name in recording.channels if word in name]
        if names and 0.03 < max(np.ptp(usual_range(recording.channels[name])) for name in names) < 2:
            yield Finding(f"The {title} are in metres and not mm. They were converted.", _scaled(recording, names, 1e3))
    if recording.has("machine_cycle_pct"):
        cycle = recording.channels["machine_cycle_pct"]
        high = extent(cycle)[1]
        for unit, whole in _CYCLE_UNITS.items():
            if 0.85 < high / whole < 1.01 and np.any(np.diff(cycle) < -0.7 * whole):
                yield Finding(
                    f"The machine's cycle is counted in {unit} and not in percent. It was converted.",
                    _scaled(recording, ["machine_cycle_pct"], 100 / whole),
                )


def _sum_of(recording: Recording, names: Iterable[str]) -> Floats:
    """The channels' sum, at just enough of the samples to take a percentile."""
    return np.asarray(np.sum([recording.channels[name][:: sparse_step(len(recording.time_s))] for name in names], 0))


def _scaled(recording: Recording, names: Iterable[str], factor: float) -> dict[str, Floats]:
    return {name: recording.channels[name] * factor for name in names}
