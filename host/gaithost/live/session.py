"""One live session, from start to stored. It needs no browser: closing the tab changes nothing."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict
from datetime import datetime
from typing import Literal

from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.tables import Patient, now
from gaithost.clinic.errors import ConflictError
from gaithost.clinic.fields import Named, View
from gaithost.clinic.records.comments import CommentForm
from gaithost.clinic.wording import Sentence
from gaithost.devices.cue import Trial
from gaithost.errors import GaithostError, UsageError
from gaithost.live.cue import Cue
from gaithost.live.display import Display
from gaithost.live.form import TrialForm
from gaithost.live.link import Link
from gaithost.live.saving import save
from gaithost.live.sources.opening import LONGEST_S, Opened
from gaithost.live.spool import Spool
from gaithost.live.views.view import LiveView, Parts
from gaithost.recording import Marker

_READ_S = 0.1
_SYNC_EVERY_S = 1.0
_LAST_SAMPLES_S = 10.0
"""After the stop, a board that is out of reach gets this long to come back and hand over its log."""
_SHOWN_NOTES = 200
_NOTHING = "No samples came, so nothing was saved."
_ERASED = "The patient has been erased, so nothing was saved."
_log = logging.getLogger(__name__)


class LiveState(View):
    id: str
    state: Literal["running", "saving", "ended"]
    instrument: str | None = None
    patient: Named | None = None
    injured: str | None = None
    started_at: datetime | None = None
    is_playback: bool = False
    session_id: int | None = None
    """The stored session, once the live one has ended, unless nothing was saved."""
    remark: Sentence | None = None
    """Why it ended by itself, or why nothing was saved."""


class LiveSession:
    def __init__(self, database: Database, opened: Opened, view: LiveView, spool: Spool, held: ExitStack) -> None:
        """It closes the sources at its end, and releases `held` once the session is stored."""
        self._database, self._opened, self.spool, self._held = database, opened, spool, held
        self.state = LiveState(
            id=spool.folder.name,
            state="running",
            instrument=opened.instrument,
            patient=opened.patient,
            injured=opened.options.get("injured"),
            started_at=now(),
            is_playback=opened.played_session_id is not None,
        )
        self._links = [Link(track, source, spool) for track, source in enumerate(opened.sources)]
        self._markers = [asdict(marker) for marker in opened.sources[0].about.markers]
        self._comments: list[Parts] = []
        self._cue = Cue(self._links, spool, opened.options.get("injured"), self._clock_s)
        self.display = Display(view, self._links, self._own_parts)
        self._stopping, self._changing = threading.Event(), threading.RLock()
        self._stopped_s = 0.0
        self._is_whole = True
        self._keeper = threading.Thread(target=self._keep, name="live session", daemon=True)
        self._keeper.start()

    def mark(self, actor: Actor, text: str) -> Marker:
        with self._while_running():
            marker = Marker(round(self._clock_s(), 3), text)
            self.spool.note("marker", actor=asdict(actor), **asdict(marker))
            self._markers = [*self._markers[-_SHOWN_NOTES:], asdict(marker)]
        return marker

    def comment(self, actor: Actor, form: CommentForm) -> None:
        with self._while_running():
            if form.time_s > self._clock_s():
                raise UsageError(f"The recording has not reached {form.time_s:g} s.")
            self.spool.note("comment", actor=asdict(actor), **form.model_dump())
            self._comments = [*self._comments[-_SHOWN_NOTES:], form.model_dump()]

    def zero(self, actor: Actor) -> None:
        with self._while_running():
            if self.state.is_playback:
                raise UsageError("A stored recording cannot be zeroed.")
            self.spool.note("zero", offsets=self.display.zero())
            self.mark(actor, "Zeroed upright")

    def set_vibration(self, actor: Actor, level_pct: int, keep: bool = False) -> None:
        with self.cueing() as cue:
            cue.set_level(level_pct, keep)
            self.mark(actor, f"Vibration {level_pct}%" + ", kept" * keep)

    def keep_level(self, actor: Actor, level_pct: int) -> None:
        with self.cueing() as cue:
            cue.keep(level_pct)
            self.mark(actor, f"Level of {level_pct}% kept")

    def switch_cue(self, actor: Actor, on: bool) -> None:
        with self.cueing() as cue:
            level_pct = cue.switch(on)
            # Where the firmware logs no levels, these markers are the record of them.
            self.mark(actor, f"Cue {'on' if on else 'off'}" if cue.is_logged else f"Vibration {level_pct}%")

    def start_trial(self, actor: Actor, form: TrialForm) -> Trial:
        with self.cueing() as cue:
            trial = cue.start_trial(form)
            self.mark(actor, f"Cue trial at {trial.level_pct}%")
            return trial

    @contextmanager
    def cueing(self) -> Iterator[Cue]:
        with self._while_running():
            yield self._cue

    def stop(self, remark: str | None = None) -> None:
        """Returns at once; `wait` tells how it ended."""
        with self._changing:
            if not self._stopping.is_set():
                self.state = self.state.model_copy(update={"state": "saving", "remark": remark})
                self._stopped_s = time.perf_counter()
                self._stopping.set()

    def ends_if_erased(self) -> bool:
        """The patient may be erased on any laptop. `save` then keeps nothing."""
        if self.state.patient:
            with self._database.reading() as transaction:
                if transaction.get(Patient, self.state.patient.id):
                    return False
            with self._changing:
                self.state = self.state.model_copy(update={"patient": None})
                self._markers, self._comments = [], []
                self.stop(_ERASED)
        return self.state.remark == _ERASED

    def wait(self) -> LiveState:
        self._keeper.join()
        return self.state

    @contextmanager
    def _while_running(self) -> Iterator[None]:
        with self._changing:
            if self._stopping.is_set():
                raise ConflictError("This live session has ended.")
            yield

    def _clock_s(self) -> float:
        return next((clock_s for link in self._links if (clock_s := link.clock_s()) is not None), 0.0)

    def _own_parts(self) -> Parts:
        return {
            "live": self.state.model_dump(mode="json"),
            "markers": self._markers,
            "comments": self._comments,
            "cue": self._cue.to_json(),
        }

    def _keep(self) -> None:
        outcome: Parts = {}
        try:
            with self._held:
                self._record()
                outcome["session_id"] = session_id = save(self.spool, self._database)
                self.spool.remove()
                if session_id is None:
                    outcome["remark"] = self.state.remark or _NOTHING
                elif self._is_whole:
                    for tidy in self._opened.once_stored:
                        with suppress(GaithostError):
                            tidy()
        except Exception as error:
            if not isinstance(error, GaithostError):
                _log.exception("A live session could not be saved")
            cause = error if isinstance(error, GaithostError) else "Saving failed because of a fault in gaithost."
            outcome.setdefault("remark", f"{cause} The samples are kept, and will be saved when gaithost next starts.")
        finally:
            self.spool.close()
            self.display.close()
            self.state = self.state.model_copy(update={"state": "ended", **outcome})
            self.display.publish(self.display.frame | self._own_parts())

    def _record(self) -> None:
        readers = [threading.Thread(target=self._read, args=(link,), daemon=True) for link in self._links]
        self.display.start()
        for reader in readers:
            reader.start()
        deadline_s = time.monotonic() + LONGEST_S
        while not self._stopping.wait(_SYNC_EVERY_S):
            with self._ending_on_failure():
                self.spool.sync()
            with suppress(GaithostError):  # The samples need no database until the end.
                self.ends_if_erased()
            if time.monotonic() > deadline_s:
                self._cut_short("A live session ends by itself after six hours.")
        for reader in readers:
            reader.join()
        self._is_whole &= not any(link.lost or link.latest is None for link in self._links)
        with suppress(OSError):
            self.spool.note("end")
            self.spool.sync()

    def _read(self, link: Link) -> None:
        with self._ending_on_failure():
            try:
                while not self._is_done(link):
                    if message := link.receive(_READ_S):
                        self.display.add(link.track, message)
                    if link.source.has_ended:
                        self.stop("The playback has ended.")
            finally:
                link.source.close()

    def _is_done(self, link: Link) -> bool:
        """A board is followed to a live sample from after the stop: all that it logged before that has then come."""
        if not self._stopping.is_set():
            return False
        if link.latest is None or link.arrived_s > self._stopped_s:
            return True
        if link.source.is_board and time.perf_counter() < self._stopped_s + _LAST_SAMPLES_S:
            return False
        if link.state() != "live" and not self.state.is_playback:
            missing_s, self._is_whole = self._stopped_s - link.latest[1], False
            self.spool.note("warning", text=f"No samples came from {link.source.name} in the last {missing_s:.0f} s.")
        return True

    @contextmanager
    def _ending_on_failure(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self._cut_short(f"The session ended early because the disk could not be written ({error.strerror}).")
        except GaithostError as error:
            self._cut_short(f"The session ended early. {error}")
        except Exception:
            _log.exception("A live source failed")
            self._cut_short("The session ended early because of a fault in gaithost. Please report it.")

    def _cut_short(self, why: str) -> None:
        self._is_whole = False
        with suppress(OSError):
            self.spool.note("warning", text=why)
        self.stop(why)
