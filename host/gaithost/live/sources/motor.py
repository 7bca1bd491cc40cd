"""An ankle board's motor during a live view. What is tried here ends with the view, unless it is kept."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from gaithost.cue_log import BLOCK, LEVEL
from gaithost.devices import cue
from gaithost.devices.client import Client
from gaithost.devices.live import Row
from gaithost.errors import DeviceError


class Motor:
    def __init__(self, client: Callable[[], Client], status: dict[str, Any]) -> None:
        """`client` raises DeviceError while the link is down."""
        self.client = client
        self.kept_pct: int = status["settings"]["vibration_pct"]
        self.tried_pct: int | None = None
        self.is_logged = bool(status.get("cue"))
        """Firmware 0.1.0 can only save a level, so there the kept one is saved again at the end."""
        self.latest: Row | None = None
        """The board's last word on its level and block."""
        self.restarts = 0
        self.lent_to_another = False
        self._changing = threading.RLock()

    @property
    def level_pct(self) -> int:
        if self.latest:
            return int(self.latest.values[LEVEL])
        return self.kept_pct if self.tried_pct is None else self.tried_pct

    @property
    def block(self) -> int:
        return int(self.latest.values[BLOCK]) if self.latest else 0

    def note(self, row: Row) -> None:
        """After a lost link, older rows come again."""
        if self.latest is None or row.time_s >= self.latest.time_s:
            self.latest = row

    def try_level(self, level_pct: int) -> None:
        with self._changing:
            if self.is_logged:
                cue.try_level(self.client(), level_pct)
            else:
                self.client().configure(vibration_pct=level_pct)
            self.tried_pct = level_pct

    def buzz(self, level_pct: int) -> None:
        cue.check_ready(self.client())
        self.try_level(0)
        cue.buzz(self.client(), level_pct)

    def start_trial(self, trial: cue.Trial, cued: bool) -> None:
        self.tried_pct = 0
        cue.start_trial(self.client(), trial, cued)

    def keep(self, level_pct: int) -> None:
        self.client().configure(vibration_pct=level_pct)
        self.kept_pct = level_pct

    def renew(self, status: dict[str, Any]) -> None:
        """A tried level runs out on the board, and a restart forgets it."""
        with self._changing:
            if self.is_logged and self.tried_pct is not None and not status["cue"]["blocks"]:
                self.try_level(self.tried_pct)

    def release(self) -> None:
        if self.tried_pct is not None:
            with suppress(DeviceError):
                if self.is_logged:
                    cue.end_cue(self.client())
                else:
                    self.client().configure(vibration_pct=self.kept_pct)
        self.tried_pct = None
