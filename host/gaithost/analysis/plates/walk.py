"""From one stretch of loads to its steps: a row per weight transfer, with its events and what is measured at them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gaithost.analysis.plates import comparison
from gaithost.analysis.plates.approach import Approach
from gaithost.analysis.plates.clock import DOUBLE_SUPPORT_PCT, STEP_PCT, Clock, clock_through, machine_clock
from gaithost.analysis.plates.crossing import Crossings, find_crossings
from gaithost.analysis.plates.loads import Loads
from gaithost.analysis.plates.offsets import plate_offsets_n
from gaithost.analysis.plates.onset import onset_events
from gaithost.analysis.plates.thesis import thesis_event_s, thesis_transfers
from gaithost.analysis.plates.transfers import Transfers, find_transfers
from gaithost.analysis.spans import inside, spans_of
from gaithost.arrays import Column, Floats, Span

Rows = dict[str, Column]

_MEASURES = (
    "middle_s", "due_s", "heel_strike_s", "toe_off_s", "heel_strike_timing_pct", "toe_off_timing_pct", "step_length_m",
    "heel_strike_discrepancy_pct", "toe_off_discrepancy_pct", *(f"{name}_s" for name in comparison.NAMES),
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Walk:
    loads: Loads
    """With the plates' offsets removed."""
    machine: Clock | None
    steps: Rows
    """`onto` is the foot of the heel strike, and the toe off is the other's. `due_s` is when the strike was due."""
    bouts: tuple[Span, ...] = ()
    offsets_n: tuple[float | None, ...] = (None, None)
    crossings: Crossings | None = None

    @property
    def crossed(self) -> tuple[Span, ...]:
        return self.crossings.spans if self.crossings else ()


def no_steps(count: int = 0) -> Rows:
    return {"onto": np.zeros(count, np.intp), "bout": np.zeros(count, np.intp)} | {
        name: np.full(count, np.nan) for name in _MEASURES
    }


def stacked(tables: Sequence[Rows]) -> Rows:
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def find_walk(loads: Loads, method: str) -> Walk:
    machine = machine_clock(loads)
    transfers = find_transfers(loads, machine)
    if not len(transfers):
        return Walk(loads, machine, no_steps())
    # On a machine the feet are strapped down: a steady reading in swing is drag or pull, and no offset.
    offsets_n: list[Floats | None] = [None, None] if machine else plate_offsets_n(loads, transfers)
    zeroed_n = [force if zero is None else force - zero for force, zero in zip(loads.force_n, offsets_n, strict=True)]
    loads = replace(loads, force_n=np.array(zeroed_n))
    clock = machine or _own_clock(transfers)
    if method == "thesis":
        transfers = thesis_transfers(loads, clock, transfers)
        if not len(transfers):
            return Walk(loads, machine, no_steps())
    landing = Approach.to(loads, clock, transfers.middle_s, transfers.onto, 1)
    leaving = Approach.to(loads, clock, transfers.middle_s, 1 - transfers.onto, -1)
    if method == "thesis":
        strike_s, lift_s = (_within(loads, thesis_event_s(approach)) for approach in (landing, leaving))
    else:
        strike_s, lift_s = onset_events(loads, transfers, [offset is not None for offset in offsets_n])

    bouts, crossings = _bouts(transfers, strike_s, lift_s), None
    if all(offset is not None for offset in offsets_n):
        crossings = find_crossings(loads, transfers, strike_s, lift_s)
        strike_s, lift_s = (
            np.where(crossings.early_strikes, np.nan, strike_s),
            np.where(crossings.late_lifts, np.nan, lift_s),
        )

    steps = no_steps(len(transfers))
    steps |= {"onto": transfers.onto, "bout": transfers.bout, "middle_s": transfers.middle_s}
    steps |= {"heel_strike_s": strike_s, "toe_off_s": lift_s, "due_s": np.fmin(strike_s, transfers.middle_s)}
    if machine:
        steps |= _against_machine(machine, transfers, strike_s, lift_s)
    if loads.plate_mm is not None:
        right_lead_mm = loads.at(loads.plate_mm[1] - loads.plate_mm[0], strike_s)
        right_lead_mm[inside(strike_s, loads.plates_lost)] = np.nan
        steps["step_length_m"] = np.where(transfers.onto, right_lead_mm, -right_lead_mm) / 1000
    others_s = comparison.comparison_events(landing, leaving)
    steps |= {f"{name}_s": _within(loads, time_s) for name, time_s in others_s.items()}
    for event, prefix in (("heel_strike", "hs"), ("toe_off", "to")):
        if times_s := [steps[f"{name}_s"] for name in others_s if name.startswith(prefix)]:
            steps[f"{event}_discrepancy_pct"] = np.ptp(clock.phase_at(np.array([steps[f"{event}_s"], *times_s])), 0)
    means_n = tuple(None if offset is None else float(offset.mean()) for offset in offsets_n)
    return Walk(loads, machine, steps, bouts, means_n, crossings)


def _own_clock(transfers: Transfers) -> Clock:
    """Half a cycle from each transfer to the next, and whole cycles more across a pause."""
    clock = clock_through(transfers.middle_s, DOUBLE_SUPPORT_PCT / 2 + STEP_PCT * transfers.onto[0])
    idle_cycles = np.round(np.diff(transfers.middle_s) / transfers.cycle_s) * (np.diff(transfers.bout) > 0)
    skipped_pct = 100 * idle_cycles + STEP_PCT * (np.diff(transfers.onto) == 0)
    return replace(clock, phase_pct=clock.phase_pct + np.cumsum([0, *skipped_pct]))


def _against_machine(machine: Clock, transfers: Transfers, strike_s: Floats, lift_s: Floats) -> Rows:
    """Timings of the transfers that belong to a step of the machine: of two in one step, the nearer."""
    step = machine.step_of(transfers.middle_s, transfers.onto)
    off_pct = abs(machine.phase_at(transfers.middle_s) - STEP_PCT * step - DOUBLE_SUPPORT_PCT / 2)
    by_nearness = np.argsort(off_pct, kind="stable")
    nearest = by_nearness[np.unique(step[by_nearness], return_index=True)[1]]
    due_pct = np.full(len(step), np.nan)
    due_pct[nearest] = STEP_PCT * step[nearest]
    return {
        "due_s": machine.time_at(due_pct),
        "heel_strike_timing_pct": machine.phase_at(strike_s) - due_pct,
        "toe_off_timing_pct": machine.phase_at(lift_s) - due_pct - DOUBLE_SUPPORT_PCT,
    }


def _within(loads: Loads, time_s: Floats) -> Floats:
    return np.where((time_s >= loads.time_s[0]) & (time_s <= loads.time_s[-1]), time_s, np.nan)


def _bouts(transfers: Transfers, strike_s: Floats, lift_s: Floats) -> tuple[Span, ...]:
    """From the events, as a patient mostly stops within a transfer, between its heel strike and its toe off."""
    times_s = np.concatenate([strike_s, transfers.middle_s, lift_s])
    times_s = np.sort(times_s[np.isfinite(times_s)])
    pause = np.diff(times_s) > np.interp(times_s[1:], transfers.middle_s, transfers.pause_s)
    # Bouts that `Transfers` tells apart stay apart, though their events lie closer than their middles.
    opening = np.flatnonzero(np.diff(transfers.bout)) + 1
    before_s, after_s = transfers.middle_s[opening - 1], transfers.middle_s[opening]
    for first, stop in zip(*np.searchsorted(times_s, [before_s, after_s]), strict=True):
        pause[first + np.diff(times_s[first : stop + 1]).argmax()] = True
    spans = spans_of(times_s[np.append(True, pause)], times_s[np.append(pause, True)])
    return tuple((start_s, end_s) for start_s, end_s in spans if end_s - start_s > transfers.cycle_s / 4)
