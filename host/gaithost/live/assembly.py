"""From a spool to a Recording: the same way after a stop and after a crash."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from gaithost.arrays import Floats
from gaithost.cue_log import CUE_TABLE, cue_log, with_cue_channels
from gaithost.devices.cue import log_of_rows
from gaithost.devices.live import Row, Samples
from gaithost.devices.two_legs import Track, joined
from gaithost.errors import DeviceError
from gaithost.events import SIDES, Events
from gaithost.live.samples import as_recording
from gaithost.live.spool import Entry, Spool
from gaithost.readers.board_log import motor_pulses
from gaithost.recording import BoardRecord, Marker, Recording

Journal = defaultdict[str, list[Entry]]
_CRASHED = "gaithost stopped unexpectedly during this session. What it had received was recovered at its next start."


def by_kind(entries: Sequence[Entry]) -> Journal:
    journal: Journal = defaultdict(list)
    for entry in entries:
        journal[entry["kind"]].append(entry)
    return journal


def assembled(spool: Spool, journal: Journal) -> Recording | None:
    """None if no samples came."""
    names = {entry["track"]: entry["names"] for entry in journal["channels"]}
    tracks = [(about, *spool.samples(about["track"], names.get(about["track"], []))) for about in journal["source"]]
    tracks = sorted((track for track in tracks if len(track[1].time_s) > 1), key=lambda track: track[0]["track"])
    if not tracks:
        return None
    both = _two_legs(tracks, journal) if len(tracks) == 2 else None
    first = tracks[0][0]  # A played session brings its own warnings and markers.
    warnings = [*first.get("warnings", ()), *(entry["text"] for entry in journal["warning"])]
    if not journal["end"]:
        warnings.append(_CRASHED)
    if both:
        recording, on_its_clock = both
    else:
        about, samples, _ = max(tracks, key=lambda track: len(track[1].time_s))
        recording, on_its_clock = _one_source(about, samples, journal), float
        recording = with_cue_channels(recording, log_of_rows(_cue_rows(about, journal)))
        if about["side"]:
            warnings.append(f"Only the {about['side']} board sent samples, so this is a session of one leg.")
    if pain := {entry["block"]: entry["score"] for entry in journal["pain"]}:
        scores = {block: score for block, score in pain.items() if score is not None}
        recording = with_cue_channels(recording, cue_log(recording), scores)
    if lost := journal["lost"]:
        places = "one place" if len(lost) == 1 else f"{len(lost)} places"
        count, first_s = sum(entry["count"] for entry in lost), max(0.0, on_its_clock(lost[0]["start_s"]))
        warnings.append(f"{count} samples were lost on the way, in {places}, from {first_s:.1f} s on.")
    played = [entry for entry in first.get("markers", ()) if entry["time_s"] <= recording.duration_s]
    marked = sorted(played + journal["marker"], key=lambda entry: entry["time_s"])
    markers = (Marker(round(max(0.0, on_its_clock(entry["time_s"])), 3), entry["text"]) for entry in marked)
    return replace(recording, markers=tuple(markers), warnings=(*warnings, *recording.warnings))


def _cue_rows(about: Entry, journal: Journal) -> list[Row]:
    own = (row for row in journal["row"] if row["track"] == about["track"] and row["table"] == CUE_TABLE)
    return [Row(CUE_TABLE, row["time_s"], row["values"]) for row in own]


def _one_source(about: Entry, samples: Samples, journal: Journal) -> Recording:
    settings, channels = dict(about["settings"]), dict(samples.channels)
    # The last zero holds for the whole session: it corrects how the sensors sit, which was no different before.
    for zero in journal["zero"][-1:]:
        channels |= {name: channels[name] - offset for name, offset in zero["offsets"].items()}
        settings = {name: value for name, value in settings.items() if name not in ("left_zero", "right_zero")}
    described = Recording(
        about["instrument"],
        np.empty(0),
        {},
        started_at=datetime.fromisoformat(about["started_at"]),
        leg=about["leg"],
        settings=settings,
        simulated=about["simulated"],
    )
    recording = as_recording(Samples(samples.time_s, channels), described)
    return (
        replace(recording, board=_board_record(recording, about["track"], journal)) if about["is_board"] else recording
    )


def _board_record(recording: Recording, track: int, journal: Journal) -> BoardRecord:
    end_s = recording.duration_s
    rows = [row for row in journal["row"] if row["track"] == track and 0 <= row["time_s"] <= end_s]

    def times_s(table: str, column: str, value: object) -> Floats:
        return np.sort([row["time_s"] for row in rows if row["table"] == table and row["values"][column] == value])

    events = Events.merged(
        Events.of(times_s("events", "event", kind), kind, recording.leg) for kind in ("MS", "HS", "TO")
    )
    silent = [(row["time_s"], row["time_s"] + row["values"]["duration_s"]) for row in rows if row["table"] == "gaps"]
    lost = [(entry["start_s"], entry["end_s"]) for entry in journal["lost"] if entry["track"] == track]
    motor = motor_pulses(times_s("motor", "on", 1), times_s("motor", "on", 0))
    return BoardRecord(end_s, events, motor, gaps=tuple(sorted(silent + lost)))


def _two_legs(
    tracks: Sequence[tuple[Entry, Samples, Floats]], journal: Journal
) -> tuple[Recording, Callable[[float], float]] | None:
    """Also gives what converts the left board's clock, which the live view used, to the recording's."""
    legs = {
        side: Track([samples], cue_rows=_cue_rows(about, journal))
        for side, (about, samples, _) in zip(SIDES, tracks, strict=True)
    }
    for leg, (_, samples, arrived_s) in zip(legs.values(), tracks, strict=True):
        live = np.isfinite(arrived_s)
        for board_s, laptop_s in zip(samples.time_s[live].tolist(), arrived_s[live].tolist(), strict=True):
            leg.clock.add(board_s, laptop_s)
    try:
        recording = joined(legs, simulated=any(about["simulated"] for about, *_ in tracks))
    except DeviceError:
        return None
    start_s = max(float(leg.time_s()[0]) for leg in legs.values())

    def on_its_clock(left_s: float) -> float:
        return float(legs["left"].clock.on_laptop(np.array([left_s]))[0]) - start_s

    started_at = datetime.fromisoformat(tracks[0][0]["started_at"]) - timedelta(seconds=on_its_clock(0.0))
    return replace(recording, started_at=started_at), on_its_clock
