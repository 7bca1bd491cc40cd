"""Turns samples into frames, on a thread of its own: a slow or broken view never holds up the recording."""

import logging
import queue
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from gaithost.clinic.wording import for_pages
from gaithost.devices.clock_fit import ClockFit
from gaithost.devices.live import Row, Samples
from gaithost.errors import GaithostError, UsageError
from gaithost.live.link import Link
from gaithost.live.samples import merged
from gaithost.live.views.view import REVIEW_EVERY_S, LiveView, Parts

_FRAME_S = 0.035
_HEARTBEAT_S = 0.25
_PROBLEM_SHOWN_S = 2.0
_BROKEN = "The picture failed because of a fault in gaithost. The recording goes on; please report this."


class Display:
    def __init__(self, view: LiveView, links: Sequence[Link], extra_parts: Callable[[], Parts]) -> None:
        self._view, self._links, self._extra_parts = view, links, extra_parts
        self._arrivals: queue.SimpleQueue[tuple[int, Samples | Row]] = queue.SimpleQueue()
        self._clocks: dict[int, ClockFit] = {}
        self._using_view, self._closed = threading.Lock(), threading.Event()
        self._parts: Parts = {}
        self._problem: tuple[str, float] | None = None
        self._is_behind = False
        self.time_s: float | None = None
        """The time of the newest sample that the view has seen."""
        self.watchers: list[Callable[[], None]] = []
        """Each is called when there is a new frame. With none, the view is fed but no picture is made."""
        self.frame: Parts = {}
        self._threads = [threading.Thread(target=work, daemon=True) for work in (self._run, self._review)]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def add(self, track: int, message: Samples | Row) -> None:
        self._arrivals.put((track, message))

    def zero(self) -> dict[str, float]:
        if any(link.state() != "live" for link in self._links):
            raise UsageError("No samples are coming: zero once the link is back.")
        with self._using_view:
            self._is_behind = True
            return self._view.zero()

    def close(self) -> None:
        self._closed.set()
        for thread in self._threads:
            if thread.ident:
                thread.join()

    def publish(self, frame: Parts) -> None:
        self.frame = frame
        for watcher in tuple(self.watchers):
            watcher()

    def _run(self) -> None:
        while not self._closed.is_set():
            arrivals = self._next_arrivals()
            began_s = time.perf_counter()
            with self._using_view, self._showing_failure():
                self._update(arrivals)
            status = {
                "time_s": self.time_s,
                "links": [link.to_json() for link in self._links],
                "simulated": any(link.source.about.simulated for link in self._links),
                "problem": self._problem[0] if self._problem and self._problem[1] > began_s else None,
            }
            self.publish({**self._parts, **self._extra_parts(), "status": status})
            self._closed.wait(began_s + _FRAME_S - time.perf_counter())

    def _next_arrivals(self) -> list[tuple[int, Samples | Row]]:
        try:
            first = self._arrivals.get(timeout=_HEARTBEAT_S)
        except queue.Empty:
            return []
        return [first, *(self._arrivals.get() for _ in range(self._arrivals.qsize()))]

    def _update(self, arrivals: list[tuple[int, Samples | Row]]) -> None:
        for link in self._links:
            self._feed(link, [message for track, message in arrivals if track == link.track])
        self._is_behind |= bool(arrivals)
        if self.watchers and (self._is_behind or not self._parts):
            self._parts, self._is_behind = self._view.parts(), False

    def _review(self) -> None:
        reviewed_s = 0.0
        while not self._closed.wait(_HEARTBEAT_S):
            if (time_s := self.time_s or 0.0) - reviewed_s >= REVIEW_EVERY_S:
                reviewed_s = time_s
                with self._showing_failure():
                    self._view.review()

    @contextmanager
    def _showing_failure(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            is_ours = isinstance(error, GaithostError)
            if not is_ours and self._problem is None:
                logging.getLogger(__name__).exception("The live view failed")
            self._problem = for_pages(str(error)) if is_ours else _BROKEN, time.perf_counter() + _PROBLEM_SHOWN_S

    def _feed(self, link: Link, messages: list[Samples | Row]) -> None:
        for row in messages:
            if isinstance(row, Row):
                self._view.add_row(row)
        batches = [message for message in messages if isinstance(message, Samples)]
        samples = self._as_one_leg(link, batches) if link.source.side else merged(batches) if batches else None
        if samples:
            self.time_s = round(max(self.time_s or 0.0, float(samples.time_s[-1])), 3)
            self._view.feed(samples)

    def _as_one_leg(self, link: Link, batches: list[Samples]) -> Samples | None:
        """Named for its side, and on the first board's clock."""
        for batch in batches:
            if batch.arrived_s is not None:
                self._clocks.setdefault(link.track, ClockFit()).add(float(batch.time_s[-1]), batch.arrived_s)
        if not batches or not {0, link.track} <= self._clocks.keys():
            return None
        samples = merged(batches)
        own, first = (self._clocks[track].on_laptop(samples.time_s) for track in (link.track, 0))
        channels = {f"{link.source.side}_{name}": values for name, values in samples.channels.items()}
        return replace(samples, time_s=samples.time_s + own - first, channels=channels)
