"""Records a cue trial on one ankle board or two, with no clinic."""

import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from datetime import datetime

import numpy as np

from gaithost.cue_log import BLOCK, with_cue_channels
from gaithost.devices import cue
from gaithost.devices.capture import Capture
from gaithost.devices.client import Client
from gaithost.devices.live import Row
from gaithost.devices.two_legs import Track, follow_boards, joined, sides_of
from gaithost.errors import DeviceError
from gaithost.events import SIDES, Side
from gaithost.recording import Recording

_SPARE_S = 120


def record_trial(
    connects: Sequence[Callable[[], Client]],
    trial: cue.Trial,
    cued_leg: Side | None = None,
    reached: Callable[[int], None] = lambda _: None,
) -> Recording:
    """Until the trial ends, or Ctrl-C. Of two boards, only that on `cued_leg` vibrates, if one is named.

    `reached` is called a few times a second with the present block, as `Trial.block_at` counts them.
    """
    with ExitStack() as stack:
        captures = [stack.enter_context(Capture(connect, trial.duration_s + _SPARE_S)) for connect in connects]
        clients, tracks = [capture.client for capture in captures], [Track() for _ in captures]
        for client in clients:
            cue.check_ready(client)
        legs = sides_of(clients) if len(clients) == 2 else [clients[0].status()["settings"]["leg"]]
        for capture, leg in zip(captures, legs, strict=True):
            stack.callback(_end, capture)
            cue.start_trial(capture.client, trial, cued=len(legs) == 1 or cued_leg in (None, leg))
        started_at, started_s = datetime.now().astimezone(), time.monotonic()

        def goes_on() -> bool:
            # The board's own word comes first; the laptop's clock carries on through a lost link.
            block = max(_told_block(tracks[0].cue_rows), trial.block_at(time.monotonic() - started_s - 1))
            reached(block)
            return block <= len(trial.order)

        follow_boards(captures, tracks, None, goes_on)
    if not all(track.batches for track in tracks):
        raise DeviceError("A board sent no samples: check its sensor with `gaithost device status`.")
    simulated = any(client.identity.simulated for client in clients)
    if len(tracks) == 2:
        return joined(dict(zip(legs, tracks, strict=True)), simulated)
    return _one_ankle(tracks[0], legs[0] if legs[0] in SIDES else None, started_at, simulated)


def _told_block(rows: Sequence[Row]) -> int:
    blocks = [int(row.values[BLOCK]) for row in sorted(rows, key=lambda row: row.time_s)] or [0]
    return blocks[-1] or (max(blocks) and max(blocks) + 1)


def _end(capture: Capture) -> None:
    with suppress(DeviceError):
        cue.end_cue(capture.client)


def _one_ankle(track: Track, leg: Side | None, started_at: datetime, simulated: bool) -> Recording:
    time_s = np.concatenate([batch.time_s for batch in track.batches])
    every = {
        name: np.concatenate([batch.channels[name] for batch in track.batches]) for name in track.batches[0].channels
    }
    channels = {name: values for name, values in every.items() if not np.isnan(values).all()}
    rows = [Row(row.table, row.time_s - time_s[0], row.values) for row in track.cue_rows]
    warnings = (str(track.failure),) if track.failure else ()
    recording = Recording(
        "ankle", time_s - time_s[0], channels, started_at=started_at, leg=leg, warnings=warnings, simulated=simulated
    )
    return with_cue_channels(recording, cue.log_of_rows(rows))
