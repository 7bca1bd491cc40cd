"""A Recording as bytes: a compressed NumPy archive with a JSON head. Reading it runs no code."""

import json
from datetime import datetime
from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile
from zlib import error as ZlibError

import numpy as np

from gaithost.arrays import Column, Span
from gaithost.clinic.errors import DatabaseError
from gaithost.events import Events
from gaithost.recording import BoardRecord, Marker, Recording
from gaithost.result import json_value

FORMAT = 1


def arrays_of(recording: Recording) -> dict[str, Column]:
    arrays = {"time_s": recording.time_s, **{f"channels/{name}": values for name, values in recording.channels.items()}}
    if board := recording.board:
        arrays |= {"events/time_s": board.events.time_s, "events/side": board.events.side}
        arrays |= {"events/kind": board.events.kind, "motor": _pairs(board.motor), "gaps": _pairs(board.gaps)}
        for table, columns in board.tables.items():
            arrays |= {f"tables/{table}/{name}": column for name, column in columns.items()}
    return {name: array.astype(str) if array.dtype.kind == "O" else array for name, array in arrays.items()}


def recording_to_bytes(recording: Recording) -> bytes:
    head = {
        "format": FORMAT,
        "instrument": recording.instrument,
        "name": recording.name,
        "started_at": recording.started_at and recording.started_at.isoformat(),
        "leg": recording.leg,
        "settings": dict(recording.settings),
        "board": recording.board and {"duration_s": recording.board.duration_s, "tables": list(recording.board.tables)},
        "markers": [(marker.time_s, marker.text) for marker in recording.markers],
        "warnings": recording.warnings,
        "simulated": recording.simulated,
    }
    content = BytesIO()
    # The lowest level packs samples nearly as tightly as NumPy's own choice, several times faster.
    with ZipFile(content, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("head.json", json.dumps(head, default=json_value))
        for name, array in arrays_of(recording).items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
    return content.getvalue()


def recording_from_bytes(content: bytes) -> Recording:
    try:
        with np.load(BytesIO(content), allow_pickle=False) as archive:
            head = json.loads(archive["head.json"])
            if head["format"] > FORMAT:
                raise DatabaseError("This recording was stored by a newer gaithost. Update gaithost.")
            arrays = {name: archive[name] for name in archive.files if name != "head.json"}
    except (BadZipFile, ZlibError, KeyError, ValueError, EOFError) as error:
        raise DatabaseError("The stored recording is damaged. Restore it from a backup.") from error
    return Recording(
        instrument=head["instrument"],
        time_s=arrays["time_s"],
        channels=_under("channels/", arrays),
        name=head["name"],
        started_at=head["started_at"] and datetime.fromisoformat(head["started_at"]),
        leg=head["leg"],
        settings=head["settings"],
        board=head["board"] and _board_record(head["board"], arrays),
        markers=tuple(Marker(time_s, text) for time_s, text in head["markers"]),
        warnings=tuple(head["warnings"]),
        simulated=head["simulated"],
    )


def _board_record(head: dict[str, Any], arrays: dict[str, Column]) -> BoardRecord:
    return BoardRecord(
        duration_s=head["duration_s"],
        events=Events(**_under("events/", arrays)),
        motor=_spans(arrays["motor"]),
        tables={table: _under(f"tables/{table}/", arrays) for table in head["tables"]},
        gaps=_spans(arrays["gaps"]),
    )


def _under(folder: str, arrays: dict[str, Column]) -> dict[str, Column]:
    return {name.removeprefix(folder): array for name, array in arrays.items() if name.startswith(folder)}


def _pairs(spans: tuple[Span, ...]) -> Column:
    return np.array(spans, dtype=np.float64).reshape(-1, 2)


def _spans(pairs: Column) -> tuple[Span, ...]:
    return tuple((start_s, end_s) for start_s, end_s in pairs.tolist())
