"""Whether a result is possible walking, whatever the fault or the movement that made it otherwise."""

from collections.abc import Iterator

from gaithost.analysis.quality import limits
from gaithost.analysis.quality.figures import ALL, LENGTHS, PHASES, either
from gaithost.analysis.quality.finding import Finding
from gaithost.events import SIDES
from gaithost.options import Options
from gaithost.result import Result


def impossibilities(result: Result, options: Options) -> Iterator[Finding]:
    figures = {name: metric.value for name, metric in result.metrics.items() if metric.value is not None}
    cadence_spm = figures.get("cadence_spm")
    if result.instrument == "walker" or cadence_spm is None:
        yield from _travel(figures, options, running=False)
        return
    if not limits.CADENCE_SPM.hold(cadence_spm):
        yield Finding(
            f"The movement repeats at {cadence_spm:.0f} steps a minute, which is not walking. If the patient did "
            "walk, check the recording's sample rate.",
            reason="the rhythm is not that of walking",
            voids=ALL,
        )
        return
    running = _running(result.instrument == "hips" or options.placement == "thigh", result.instrument, figures)
    yield from [running] if running else _stance(figures, options.placement == "thigh")
    yield from _both_legs(figures)
    yield from _travel(figures, options, bool(running))


def _running(from_thighs: bool, instrument: str, figures: dict[str, float]) -> Finding | None:
    cadence_spm, stance_pct = figures["cadence_spm"], figures.get("stance_pct")
    if from_thighs:
        range_deg = figures.get("range_of_motion_deg")
        if not (limits.HIP_RUNNING_CADENCE_SPM.hold(cadence_spm) and limits.HIP_RUNNING_RANGE_DEG.hold(range_deg)):
            return None
        return Finding(
            f"This looks like running: {cadence_spm:.0f} steps a minute with a wide swing. The thighs do not show when "
            "a runner's foot is down, so stance, swing and support times are left out.",
            reason="this looks like running",
            doubts=ALL,
            voids=PHASES,
        )
    if not (stance_pct and limits.RUNNING_STANCE_PCT.hold(stance_pct) and limits.RUNNING_CADENCE_SPM.hold(cadence_spm)):
        return None
    return Finding(
        f"This looks like running or hopping: {cadence_spm:.0f} steps a minute, with a foot down for "
        f"{stance_pct:.0f}% of its stride. Do not compare the figures with those of walking.",
        reason="this looks like running",
        doubts=ALL,
    )


def _stance(figures: dict[str, float], from_thigh: bool) -> Iterator[Finding]:
    ranges = {"stance_pct": limits.STANCE_PCT} | {f"{side}_stance_pct": limits.ONE_LEGS_STANCE_PCT for side in SIDES}
    if wrong := [figures[name] for name, allowed in ranges.items() if not allowed.hold(figures.get(name))]:
        yield Finding(
            f"A foot seems to be down for {wrong[0]:.0f}% of its stride, which does not fit walking, so stance, swing "
            "and support times are left out. Check where the sensor was worn and what the patient did.",
            reason="stance and swing do not fit walking",
            doubts=None if from_thigh else ALL,
            voids=PHASES,
        )


def _both_legs(figures: dict[str, float]) -> Iterator[Finding]:
    left_s, right_s = (figures.get(f"{side}_stride_time_s") for side in SIDES)
    if left_s and right_s and not limits.LEFT_OVER_RIGHT_STRIDE_TIME.hold(left_s / right_s):
        yield Finding(
            f"The left strides take {left_s:.2f} s and the right {right_s:.2f} s, but two legs keep one rhythm even in "
            "a limp. Steps were missed, or the two signals are not of the same walk.",
            reason="the two legs do not keep one rhythm",
            doubts=ALL,
        )


def _travel(figures: dict[str, float], options: Options, running: bool) -> Iterator[Finding]:
    speed_m_s, cadence_spm = abs(figures.get("speed_m_s", 0)), figures.get("cadence_spm")
    if not speed_m_s:
        return
    step_m = 60 * speed_m_s / cadence_spm if cadence_spm else None
    if not (limits.RUNNING_SPEED_M_S if running else limits.SPEED_M_S).hold(speed_m_s):
        fault = f"A speed of {speed_m_s:.1f} m/s is faster than anyone walks."
    elif not (limits.RUNNING_STEP_LENGTH_M if running else limits.STEP_LENGTH_M).hold(step_m):
        fault = f"{speed_m_s:.2g} m/s at {cadence_spm:.0f} steps a minute makes impossible steps of {step_m:.2g} m."
    else:
        return
    given = "distance" if options.distance_m else "speed" if options.speed_m_s else None
    yield Finding(
        f"{fault} Check the {f'{given} that was given' if given else 'recording'}.",
        reason="the speed does not fit the steps",
        doubts=either(LENGTHS, "steps$", "cadence") if not given else LENGTHS,
    )
