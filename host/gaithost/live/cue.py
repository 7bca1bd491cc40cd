"""The cue in a live session: on and off, its level, and a trial with its pain scores."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict

from gaithost.clinic.errors import ConflictError
from gaithost.devices.cue import Trial, check_ready, plan_trial
from gaithost.errors import DeviceError, GaithostError, UsageError
from gaithost.events import Side
from gaithost.live.form import TrialForm
from gaithost.live.link import Link
from gaithost.live.spool import Spool
from gaithost.live.views.view import Parts

_USUAL_LEVEL_PCT = 50
_RESTARTED = "A board restarted during the cue trial, and did not follow its schedule from there on."


class Cue:
    """With two boards, only the injured leg is cued if it is known, as it would be at home."""

    def __init__(self, links: Sequence[Link], spool: Spool, injured: Side | None, clock_s: Callable[[], float]) -> None:
        self._motors = {link.source.side: link.source.motor for link in links if link.source.motor}
        self._spool, self._clock_s = spool, clock_s
        self._leg = injured if injured in self._motors else None
        self._cued = [motor for side, motor in self._motors.items() if self._leg in (None, side)]
        self._chosen_pct = self._cued[0].kept_pct if self._cued else 0
        """The level that Cue on brings back."""
        self._trial: Trial | None = None
        self._started_s = 0.0
        self._restarts = 0
        self._is_broken = False
        self._pain: dict[int, int] = {}
        for motor in self._motors.values():
            if motor not in self._cued:
                with suppress(DeviceError):
                    motor.try_level(0)

    @property
    def is_logged(self) -> bool:
        return all(motor.is_logged for motor in self._motors.values())

    def set_level(self, level_pct: int, keep: bool = False) -> None:
        self._check_free()
        self._try(level_pct)
        self._chosen_pct = level_pct or self._chosen_pct
        if keep:
            self.keep(level_pct)

    def keep(self, level_pct: int) -> None:
        """The board's own setting, which outlasts the view."""
        self._check_motor()
        if not self.is_logged and any(motor.tried_pct not in (None, level_pct) for motor in self._cued):
            raise UsageError("This board's firmware can keep only the level in force. Switch the cue on first.")
        if any(motor.lent_to_another for motor in self._cued):
            raise ConflictError("This device is lent to another patient, so it has to keep their level.")
        for motor in self._cued:
            motor.keep(level_pct)

    def switch(self, on: bool) -> int:
        """Returns the level now in force."""
        self._check_free()
        self._chosen_pct = self._chosen_pct or _USUAL_LEVEL_PCT
        self._try(level_pct := self._chosen_pct if on else 0)
        return level_pct

    def buzz(self, level_pct: int) -> None:
        self._check_free()
        for motor in self._cued:
            motor.buzz(level_pct)

    def start_trial(self, form: TrialForm) -> Trial:
        self._check_free()
        trial = plan_trial(form.vibration_pct or self._chosen_pct, form.blocks, form.block_s)
        for motor in self._motors.values():
            check_ready(motor.client())
        try:
            for motor in self._motors.values():
                motor.start_trial(trial, cued=motor in self._cued)
        except GaithostError:
            for motor in self._motors.values():
                motor.release()
            raise
        self._trial, self._started_s, self._chosen_pct = trial, self._clock_s(), trial.level_pct
        self._restarts = self._restarts_now()
        self._spool.note("trial", **asdict(trial))
        return trial

    def score(self, block: int, score: int | None) -> None:
        """None takes a score back."""
        if self._trial is None:
            raise ConflictError("No cue trial has been started.")
        if not 1 <= block <= min(self._trial.block_at(self._elapsed_s()), len(self._trial.order)):
            raise UsageError(f"Block {block} has not been walked yet.")
        self._spool.note("pain", block=block, score=score)
        scores = {**self._pain, block: score}
        self._pain = {number: given for number, given in scores.items() if given is not None}

    def to_json(self) -> Parts | None:
        """None where there is no motor."""
        if not self._motors:
            return None
        return {
            "level_pct": max(motor.level_pct for motor in self._motors.values()),
            "chosen_pct": self._chosen_pct,
            "kept_pct": self._cued[0].kept_pct,
            "leg": self._leg,
            "trial": self._trial and self._progress(self._trial),
        }

    def _progress(self, trial: Trial) -> Parts:
        if not self._is_broken and self._restarts_now() != self._restarts:
            self._restarts = self._restarts_now()
            if self._elapsed_s() < trial.duration_s:
                self._is_broken = True
                self._spool.note("warning", text=_RESTARTED)
        elapsed_s = self._elapsed_s()
        block = trial.block_at(elapsed_s)
        return {
            "order": trial.order,
            "block": block,
            "block_left_s": max(0, round(trial.lead_s + block * trial.block_s - elapsed_s)),
            "left_s": max(0, round(trial.duration_s - elapsed_s)),
            "pain": {str(number): score for number, score in self._pain.items()},
            "problem": _RESTARTED if self._is_broken else None,
        }

    def _elapsed_s(self) -> float:
        """Taken from the first board's last report where there is one, and counted on through a lost link."""
        assert self._trial
        first = next(iter(self._motors.values()))
        if first.latest and first.block:
            self._started_s = first.latest.time_s - self._trial.lead_s - (first.block - 1) * self._trial.block_s
        return self._clock_s() - self._started_s

    def _restarts_now(self) -> int:
        return sum(motor.restarts for motor in self._motors.values())

    def _try(self, level_pct: int) -> None:
        for motor in self._motors.values():
            motor.try_level(level_pct if motor in self._cued else 0)

    def _check_motor(self) -> None:
        if not self._motors:
            raise UsageError("Only an ankle board has a vibration level to set.")

    def _check_free(self) -> None:
        self._check_motor()
        if self._trial:
            raise ConflictError("The cue trial decides the vibration now. Stop and save to end it.")
