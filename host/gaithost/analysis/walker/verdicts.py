"""Whose verdicts stand: the board's logged ones, or those of the same machine run again on the samples."""

from dataclasses import dataclass

import numpy as np

from gaitcore.walker.steps import INJURED_FOOT
from gaithost.analysis.quality.figures import ALL, COUNTS, VERDICTS
from gaithost.analysis.quality.finding import Finding
from gaithost.analysis.walker import judging
from gaithost.analysis.walker.loads import Loads
from gaithost.analysis.walker.setup import Setup
from gaithost.events import Side
from gaithost.recording import Recording

_SIDE_UNSURE = "the injured side is unsure"
_SLOWEST_HZ = 8


@dataclass(frozen=True, eq=False)
class Verdicts:
    steps: judging.Judged
    changes: judging.Changes
    injured: Side
    from_log: bool
    findings: tuple[Finding, ...]


def verdicts_on(recording: Recording, loads: Loads, setup: Setup) -> Verdicts:
    """The log stands unless the samples tell more, or tell of another side or walker than the board was set to."""
    injured = setup.injured or judging.likely_injured(loads, setup.frame)
    changes = judging.state_changes(loads, setup.frame, injured)
    steps = judging.judged_steps(changes, loads)
    logged = judging.logged_steps(recording)
    board_side: Side = "left" if recording.settings.get("injured") == "left" else "right"
    as_set = injured == board_side and not setup.differs_from_board
    findings = []
    from_log = False
    if logged and (not steps or (as_set and len(logged) >= len(steps))):
        if not as_set:
            findings.append(
                Finding(
                    f"The board judged these steps by its own settings, for a {board_side} injury, and kept no samples "
                    "to judge them again. If those settings were wrong, good and bad are too.",
                    reason="the board judged by other settings",
                    doubts=VERDICTS,
                )
            )
        elif not steps and setup.injured is None:
            findings.append(
                Finding(
                    "The board had no injured side set and judged for the right. If that is wrong, "
                    "good and bad are too.",
                    reason=_SIDE_UNSURE,
                    doubts=VERDICTS,
                )
            )
        steps, injured, from_log = logged, board_side, True
    elif logged and len(steps) < 0.8 * len(logged):
        findings.append(
            Finding(
                f"The steps were judged again, but the board kept samples of only {len(steps)} of them.",
                reason="the board kept samples of only some steps",
                doubts=COUNTS,
            )
        )
    if len(loads.time_s) > 1 and loads.rate_hz < _SLOWEST_HZ:
        findings.append(
            Finding(
                f"The forces are sampled too slowly to judge steps: {_SLOWEST_HZ} Hz or more is needed.",
                reason="the sample rate is too low",
                doubts=ALL,
            )
        )
    elif not steps:
        why = "no step was finished" if len(changes.state) else "no lift of the walker was seen"
        findings.append(Finding(f"No step was found: {why}."))
    elif setup.injured is None and len(changes.state):
        findings.append(
            Finding(
                f"No injured side was given, so the {injured} was taken, as that foot mostly moved first. "
                "If that is wrong, good and bad are too: give the injured side.",
                reason=_SIDE_UNSURE,
                doubts=VERDICTS,
            )
        )
    elif np.mean(steps.verdict == INJURED_FOOT) > 0.5:
        findings.append(
            Finding(
                f"Most steps did not begin with the {injured} foot, which was given as the injured "
                "one. Check that side.",
                reason=_SIDE_UNSURE,
                doubts=VERDICTS,
            )
        )
    return Verdicts(steps, changes, injured, from_log, tuple(findings))
