"""Records two ankle boards together, and joins them on one clock as a legs recording."""

import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from gaithost.arrays import Floats
from gaithost.cue_log import CUE_TABLE, CueLog, of_both_legs, with_cue_channels
from gaithost.devices.capture import Capture
from gaithost.devices.client import Client
from gaithost.devices.clock_fit import ClockFit
from gaithost.devices.cue import log_of_rows
from gaithost.devices.live import Row, Samples
from gaithost.errors import DeviceError, GaithostError, UsageError
from gaithost.events import SIDES, Side, other_side
from gaithost.recording import Recording

_SPARE_S = 120.0
_LONGEST_S = 86_400.0
_LAST_SAMPLES_S = 20.0
_GAP_INTERVALS = 3.5


@dataclass
class Track:
    """One board's samples, and what their arrival says of its clock."""

    batches: list[Samples] = field(default_factory=list)
    clock: ClockFit = field(default_factory=ClockFit)
    failure: GaithostError | None = None
    cue_rows: list[Row] = field(default_factory=list)

    def add(self, samples: Samples) -> None:
        self.batches.append(samples)
        if samples.arrived_s is not None:
            self.clock.add(float(samples.time_s[-1]), samples.arrived_s)

    def cue_log(self, start_s: float) -> CueLog | None:
        """The log's times count from `start_s`, which is on the laptop's clock."""
        log = log_of_rows(self.cue_rows)
        return log and replace(log, time_s=self.clock.on_laptop(log.time_s) - start_s)

    def time_s(self) -> Floats:
        """On the laptop's clock."""
        return self.clock.on_laptop(np.concatenate([batch.time_s for batch in self.batches]))


def record_legs(
    connects: Sequence[Callable[[], Client]],
    seconds: float | None,
    started: Callable[[], None] = lambda: None,
    keep_going: Callable[[], bool] = lambda: True,
) -> Recording:
    """Records for a time, until Ctrl-C, or until `keep_going` says no. Each board's `leg` setting says which it is."""
    with ExitStack() as stack:
        board_s = min(seconds + _SPARE_S, _LONGEST_S) if seconds else None
        captures = [stack.enter_context(Capture(_ankle_only(connect), board_s)) for connect in connects]
        sides = sides_of([capture.client for capture in captures])
        tracks = {side: Track() for side in sides}
        started()
        follow_boards(captures, list(tracks.values()), seconds, keep_going)
    if silent := [side for side, track in tracks.items() if not track.batches]:
        raise DeviceError(f"The {silent[0]} board sent no samples: check its sensor with `gaithost device status`.")
    return joined(tracks, simulated=any(capture.client.identity.simulated for capture in captures))


def joined(tracks: Mapping[Side, Track], simulated: bool) -> Recording:
    """Both legs on one even grid, empty where a board gave nothing."""
    times = {side: track.time_s() for side, track in tracks.items()}
    start_s, end_s = max(each[0] for each in times.values()), max(each[-1] for each in times.values())
    if min(each[-1] for each in times.values()) <= start_s:
        raise DeviceError("The two boards never sent samples at the same time: record for longer.")
    interval_s = round(min(float(np.median(np.diff(each))) for each in times.values()), 3)
    if end_s - (first_end_s := min(each[-1] for each in times.values())) < 1:
        end_s = first_end_s
    grid_s: Floats = np.arange(int((end_s - start_s) / interval_s) + 1, dtype=np.float64) * interval_s

    channels, warnings = {}, []
    for side in SIDES:
        time_s, batches = times[side] - start_s, tracks[side].batches
        spacing_s = np.append(np.diff(time_s), np.inf)
        absent = spacing_s[np.searchsorted(time_s, grid_s).clip(1) - 1] > _GAP_INTERVALS * np.median(spacing_s)
        for name in batches[0].channels:
            values = np.interp(grid_s, time_s, np.concatenate([batch.channels[name] for batch in batches]))
            if not np.isnan(values).all():
                channels[f"{side}_{name}"] = np.where(absent, np.nan, values.round(4))
        if absent.any():
            warnings.append(f"{absent.sum() * interval_s:.1f} s of the {side} leg are missing.")
        if failure := tracks[side].failure:
            warnings.append(str(failure))
    started_at = datetime.now().astimezone() - timedelta(seconds=time.perf_counter() - start_s)
    legs = Recording("legs", grid_s, channels, started_at=started_at, warnings=tuple(warnings), simulated=simulated)
    logs = [tracks[side].cue_log(start_s) for side in SIDES]
    # The level is known only if both boards tell theirs.
    return with_cue_channels(legs, of_both_legs(*logs) if all(logs) else None)


@contextmanager
def reserve_file(out: Path, stem: str = "legs") -> Iterator[Path]:
    """The CSV to write, made before anyone walks so that a bad path wastes no walk."""
    path = out if out.suffix.lower() == ".csv" else out / f"{stem}-{datetime.now():%Y%m%d-%H%M%S}.csv"
    if path.exists():
        raise UsageError(f"{path} exists already: choose another name.")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
        yield path
    except OSError as error:
        raise DeviceError(f"Cannot write {path} ({error.strerror}): choose another place.") from error
    finally:
        if path.is_file() and not path.stat().st_size:
            path.unlink()


def _ankle_only(connect: Callable[[], Client]) -> Callable[[], Client]:
    def checked() -> Client:
        client = connect()
        if client.identity.instrument != "ankle":
            client.close()
            raise DeviceError(
                f"Board {client.identity.id} runs the {client.identity.instrument} firmware: use two ankle boards."
            )
        return client

    return checked


def sides_of(clients: Sequence[Client]) -> list[Side]:
    first, second = (client.status()["settings"]["leg"] for client in clients)
    if first == second:
        raise DeviceError(
            "The boards do not say which is on which leg: run `gaithost device set --leg left` for one "
            "and `--leg right` for the other."
        )
    side: Side = first if first in SIDES else other_side(second)
    return [side, other_side(side)]


def follow_boards(
    captures: Sequence[Capture], tracks: Sequence[Track], seconds: float | None, keep_going: Callable[[], bool]
) -> None:
    ended, failed = threading.Event(), threading.Event()

    def follow(capture: Capture, track: Track) -> None:
        # After the end, it still waits for what is on its way or has to come from the log.
        end_s = None
        try:
            while end_s is None or time.perf_counter() < end_s + _LAST_SAMPLES_S:
                if isinstance(message := capture.read(0.1), Samples):
                    track.add(message)
                    if end_s and (message.arrived_s or 0) > end_s:
                        return
                elif message and message.table == CUE_TABLE:
                    track.cue_rows.append(message)
                if end_s is None and ended.is_set():
                    end_s = time.perf_counter()
        except GaithostError as error:
            track.failure = error
            failed.set()

    threads = [threading.Thread(target=follow, args=pair, daemon=True) for pair in zip(captures, tracks, strict=True)]
    for thread in threads:
        thread.start()
    deadline_s = time.perf_counter() + (seconds or _LONGEST_S)
    try:
        # In short waits, as on Windows Ctrl-C does not end a long one.
        while (left_s := deadline_s - time.perf_counter()) > 0 and keep_going() and not failed.is_set():
            time.sleep(min(left_s, 0.2))
    except KeyboardInterrupt:
        pass
    finally:
        ended.set()
        for thread in threads:
            thread.join()
