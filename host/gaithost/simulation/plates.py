"""A simulated gait robot: two moving plates with six sensors each, a harness, and a patient strapped to them.

The plates move as in Spelitz 2020, section 4.2. Pairs are (left, right); phases are in percent of the machine's cycle.
"""

from dataclasses import dataclass, replace

import numpy as np

from gaithost.arrays import Floats
from gaithost.events import SIDES, Events
from gaithost.physics import GRAVITY_M_S2
from gaithost.recording import Recording
from gaithost.simulation.walk import SimulatedWalk, gait_named, recording_only

Pair = tuple[float, float]

_REARMOST_PCT = 57.0
_TOE_OFF_PCT = 60.0
_START_PCT = 30.0
_SENSOR_NOISE_N = 0.5
_SENSOR_ROWS_MM = (120.0, 0.0, -120.0)
_SENSOR_COLUMNS_MM = (50.0, 140.0)


@dataclass(frozen=True)
class Gait:
    """How the patient walks. Loads are shares of body weight."""

    strike_shift_pct: Pair = (-1.0, -1.0)
    """How much later than the machine each foot lands."""
    lift_shift_pct: Pair = (1.0, 1.0)
    stance_load: Pair = (0.72, 0.72)
    drag: Pair = (0.0, 0.0)
    """What stays on the plate in swing, building up as the foot comes forward."""
    pull: Pair = (0.02, 0.02)
    """The pull on the straps in mid-swing."""
    half_step: Pair = (0.0, 0.0)
    """A brief extra step in mid-swing."""
    hanging: float = 0.0
    """A steady pull on both straps, from a patient who hangs in the harness."""
    scatter_pct: float = 0.8
    """SD of the timing from step to step."""
    heel_first: bool = True


GAITS = {
    "normal": Gait(),
    "on_left": Gait((-11, -3), (5, -7), stance_load=(0.78, 0.36), drag=(0.08, 0), pull=(0, 0.02)),
    "on_right": Gait((-3, -11), (-7, 5), stance_load=(0.36, 0.78), drag=(0, 0.08), pull=(0.02, 0)),
    "dragging": Gait(lift_shift_pct=(3, 3), stance_load=(0.62, 0.62), drag=(0.17, 0.17), pull=(0, 0)),
    "incomplete": Gait(stance_load=(0.28, 0.7), drag=(0, 0.42), pull=(0.02, 0)),
    "half_step": Gait(half_step=(0.42, 0)),
    "early": Gait((-13, -13), (-11, -11)),
    "late": Gait((11, 11), (13, 13)),
    "passive": Gait((-14, -14), (-9, -9), stance_load=(0.11, 0.11), pull=(0.005, 0.005), hanging=0.03, scatter_pct=2),
    "hanging": Gait((-14, -14), (-9, -9), stance_load=(0.11, 0.11), pull=(0.005, 0.005), hanging=0.16, scatter_pct=2),
    "backward": Gait((-43, -43), (-43, -43), scatter_pct=1.5, heel_first=False),
}


def simulate(
    duration_s: float = 60.0,
    seed: int = 0,
    *,
    gait: str | Gait = "normal",
    recovery: float = 1.0,
    rate_hz: float = 50.0,
    cadence_spm: float | None = None,
    weight_kg: float = 75.0,
) -> SimulatedWalk:
    """`gait` is a name in GAITS. A `recovery` below 1 adds a weak, dragging left leg, on a slower machine."""
    walk = _impaired(gait_named(gait, GAITS) if isinstance(gait, str) else gait, 1 - recovery)
    random = np.random.default_rng(seed)
    cycle_s = 120 / (cadence_spm or 40 + 20 * recovery)
    travel_mm, weight_n = 400 + 140 * recovery, GRAVITY_M_S2 * weight_kg
    time_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    phase_pct = _START_PCT + 100 * time_s / cycle_s

    strikes_pct, lifts_pct = _event_phases(walk, int(duration_s / cycle_s) + 6, random)
    channels, events = {}, []
    for leg, side in enumerate(SIDES):
        load, rolled = _leg_load(walk, leg, phase_pct, strikes_pct, lifts_pct, random)
        sensors_n = _sensor_shares(rolled if walk.heel_first else 1 - rolled) * load * weight_n
        sensors_n = (sensors_n + random.normal(0, _SENSOR_NOISE_N, sensors_n.shape)).round(2)
        channels[f"{side}_force_n"] = sensors_n.sum(axis=0).round(2)
        channels |= {f"{side}_sensor{number}_n": values for number, values in enumerate(sensors_n, 1)}
        channels[f"{side}_plate_mm"] = (travel_mm / 2 * _plate_position(phase_pct - 50 * leg)).round(1)
        strikes_s, lifts_s = ((phases[leg] - _START_PCT) * cycle_s / 100 for phases in (strikes_pct, lifts_pct))
        events += [Events.of(strikes_s, "HS", side), Events.of(lifts_s, "TO", side)]
    bounce_n = 0.02 * weight_n * np.sin(2 * np.pi * phase_pct / 50)
    channels["support_n"] = (weight_n + bounce_n - channels["left_force_n"] - channels["right_force_n"]).round(1)
    channels["machine_cycle_pct"] = phase_pct.round(2) % 100

    geometry = [[ml, ap] for ap in _SENSOR_ROWS_MM for ml in _SENSOR_COLUMNS_MM]
    recording = Recording("plates", time_s, channels, settings={"plate_geometry": geometry}, simulated=True)
    truth = Events.merged(events)
    return SimulatedWalk(recording, truth[(truth.time_s >= 0) & (truth.time_s <= recording.duration_s)])


generate = recording_only(simulate)


def _impaired(gait: Gait, severity: float) -> Gait:
    def plus(pair: Pair, left: float, right: float) -> Pair:
        return pair[0] + severity * left, pair[1] + severity * right

    return replace(
        gait,
        strike_shift_pct=plus(gait.strike_shift_pct, 0, -10),
        lift_shift_pct=plus(gait.lift_shift_pct, -5, 9),
        stance_load=(gait.stance_load[0] * (1 - 0.5 * severity), gait.stance_load[1] * (1 - 0.15 * severity)),
        drag=plus(gait.drag, 0.09, 0.02),
        scatter_pct=gait.scatter_pct + severity,
    )


def _event_phases(gait: Gait, cycles: int, random: np.random.Generator) -> tuple[Floats, Floats]:
    """Heel strikes and the toe offs that end their stances: a row per leg, from two cycles before the start."""
    machine_pct = 100.0 * np.arange(-2, cycles - 2) + np.array([[0.0], [50.0]])
    # One weight transfer moves as a whole, so a toe off shares most of its scatter with the other foot's strike.
    scatter = random.normal(0, gait.scatter_pct, (2, cycles))
    lift_scatter = np.array([scatter[1], np.roll(scatter[0], -1)]) + random.normal(
        0, 0.4 * gait.scatter_pct, (2, cycles)
    )
    return (
        machine_pct + np.array(gait.strike_shift_pct)[:, None] + scatter,
        machine_pct + _TOE_OFF_PCT + np.array(gait.lift_shift_pct)[:, None] + lift_scatter,
    )


def _leg_load(
    gait: Gait, leg: int, phase_pct: Floats, strikes_pct: Floats, lifts_pct: Floats, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """A leg's load in shares of body weight, and how far the foot has rolled from heel (0) to toe (1)."""
    stride = np.searchsorted(strikes_pct[leg], phase_pct, side="right") - 1
    strike, lift, next_strike = strikes_pct[leg, stride], lifts_pct[leg, stride], strikes_pct[leg, stride + 1]
    other_lift, other_strike = lifts_pct[1 - leg, stride - 1 + leg], strikes_pct[1 - leg, stride + leg]
    bearing = np.minimum(_ramp(phase_pct - strike, other_lift - strike), _ramp(lift - phase_pct, lift - other_strike))
    stance = np.clip((phase_pct - strike) / (lift - strike), 0, 1)
    swing = np.clip((phase_pct - lift) / (next_strike - lift), 0, 1)
    effort, drag_effort = random.normal(1, [[0.03], [0.08]], strikes_pct.shape)

    carried = gait.stance_load[leg] * effort[stride] * (1 - 0.04 * np.cos(4 * np.pi * stance))
    dragged = gait.drag[leg] * np.interp(phase_pct, strikes_pct[leg], drag_effort) * (1 + 0.2 * (swing - stance))
    pulled = gait.pull[leg] * np.sin(np.pi * swing) ** 2
    stepped = gait.half_step[leg] * _bump(swing, 0.55)
    other_stepped = gait.half_step[1 - leg] * _bump((phase_pct - other_lift) / (other_strike - other_lift), 0.55)
    load = bearing * carried + (1 - bearing) * dragged - pulled + stepped - other_stepped - gait.hanging
    return load, stance - swing


def _ramp(elapsed_pct: Floats, duration_pct: Floats) -> Floats:
    """From 0 to 1 over a double support, with a gentle start and end."""
    done = np.clip(elapsed_pct / np.maximum(duration_pct, 4.0), 0, 1)
    return 0.5 * done + 0.5 * done**2 * (3 - 2 * done)


def _bump(progress: Floats, centre: float) -> Floats:
    return np.exp(-(((progress - centre) / 0.14) ** 2))


def _sensor_shares(rolled: Floats) -> Floats:
    """How six sensors, front to back and inner before outer, share the load of a foot that rolls toward its big toe."""
    along = 1.6 * rolled - 0.8
    rows = np.maximum(along, 0), 1 - abs(along), np.maximum(-along, 0)
    outer = 0.58 - 0.2 * rolled**2
    return np.array([row * column for row in rows for column in (1 - outer, outer)])


def _plate_position(phase_pct: Floats) -> Floats:
    """+1 at the front, -1 at the back: slowly backwards during stance, faster forwards during swing."""
    return np.cos(np.pi * np.interp(phase_pct % 100, [0, _REARMOST_PCT, 100], [0, 1, 2]))
