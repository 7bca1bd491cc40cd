"""The research export as tidy CSV: one table to a file, one observation to a row. And the raw signals."""

import csv
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from io import RawIOBase, StringIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.accounts.users import get_user
from gaithost.clinic.database.connection import Database, Transaction
from gaithost.clinic.database.tables import Json, Session
from gaithost.clinic.errors import ForbiddenError, NotFoundError
from gaithost.clinic.exports.research import (
    each_session,
    pain_entries,
    session_entries,
    session_key,
    walking_test_entries,
)
from gaithost.clinic.records.results import recording_of
from gaithost.readers import plain_csv
from gaithost.recording import Recording


@dataclass(frozen=True)
class _Table:
    """Its columns are fixed, so that a script works on any clinic's export."""

    columns: str
    rows: Callable[[Json], Iterable[Json]]


def _listed(name: str, columns: str) -> _Table:
    return _Table(columns, lambda entry: entry.get(name, ()))


def _by_figure(name: str, columns: str) -> _Table:
    return _Table(
        f"figure {columns}", lambda entry: ({"figure": key, **row} for key, row in entry.get(name, {}).items())
    )


_KEYS = ("patient", "session", "day", "instrument", "simulated")
_BLOCK_FIGURES = "pain_score speed_m_s stride_time_s stance_pct shank_range_deg stride_time_cv_pct swing_time_si_pct"
_TABLES = {
    "sessions": _Table(
        "age_years sex height_cm weight_kg injured duration_s distance_m speed_m_s cue_pct pain_score version analysed "
        "aid orthosis help pace setting leg in_progress",
        lambda entry: [{**entry, "cue_pct": entry["metrics"].get("cue_pct", {}).get("value")}],
    ),
    "figures": _by_figure(
        "metrics", "value unit basis sd n set_by_machine error in_doubt leg_role injured_minus_healthy"
    ),
    "strides": _listed(
        "strides",
        "side start_s end_s bout counted turn cue_pct stride_time_s stance_time_s swing_time_s step_time_s "
        "single_support_s double_support_s stride_length_m shank_range_deg",
    ),
    "days": _Table(
        "day_of_session steps cued_min cue_pct logged_h",
        lambda entry: ({"day_of_session": number, **row} for number, row in enumerate(entry.get("days", ()))),
    ),
    "cue_levels": _listed("cue_levels", "time_s cue_pct cue_block"),
    "cue_blocks": _listed("cue_blocks", f"cue_block start_s end_s cue_pct strides {_BLOCK_FIGURES}"),
    "cue_effects": _by_figure("cue_effect", "off on difference low high verdict blocks"),
}
_TEST_COLUMNS = (
    "patient sessions day simulated kind value unit times_s distance_m course_m start age_years sex height_cm "
    "weight_kg injured aid orthosis help pace setting in_progress"
)
TABLE_NAMES = (*_TABLES, "pain", "tests")


def table_export(database: Database, actor: Actor, name: str) -> Iterator[bytes]:
    if name not in TABLE_NAMES:
        raise NotFoundError(f"The research export has no such table. It has: {', '.join(TABLE_NAMES)}.")
    audit.note_alone(database, actor, "exported", "sessions", f"research export: {name}")
    if name == "pain":
        return _csv(("patient", "session", "day", "simulated", "pain_score"), [pain_entries(database)])
    if name == "tests":
        return _csv(tuple(_TEST_COLUMNS.split()), [map(_lists_as_text, walking_test_entries(database))])
    table = _TABLES[name]
    parts = (
        ({key: entry[key] for key in _KEYS} | row for row in table.rows(entry)) for entry in session_entries(database)
    )
    return _csv((*_KEYS, *table.columns.split()), parts)


def _lists_as_text(row: Json) -> Json:
    return {name: " ".join(map(str, cell)) if isinstance(cell, list) else cell for name, cell in row.items()}


def _csv(columns: tuple[str, ...], parts: Iterable[Iterable[Json]]) -> Iterator[bytes]:
    yield (",".join(columns) + "\r\n").encode()
    for rows in parts:
        text = StringIO()
        csv.DictWriter(text, columns, extrasaction="ignore").writerows(rows)
        yield text.getvalue().encode()


def signals_export(database: Database, actor: Actor) -> Iterator[bytes]:
    """A ZIP with the plain CSV of each session that has samples. A gait is personal, so this needs permission."""
    if actor.role != "administrator" and not (actor.id and get_user(database, actor.id).may_export_signals):
        raise ForbiddenError("Raw signals need an administrator's permission. Ask for it.")
    audit.note_alone(database, actor, "exported", "sessions", "research export: raw signals")
    return _zipped(each_session(database, _signal_file))


def _signal_file(transaction: Transaction, session: Session, _: object) -> tuple[str, Recording] | None:
    assert session.patient
    recording = recording_of(transaction, session)
    return (f"{session_key(session.patient, session.id)}.csv", recording) if len(recording.time_s) else None


class _Outlet(RawIOBase):
    """Holds what the archive has written until it is sent."""

    def __init__(self) -> None:
        self.pieces: list[bytes] = []

    def write(self, piece: Any) -> int:
        self.pieces.append(bytes(piece))
        return len(piece)

    def take(self) -> bytes:
        pieces, self.pieces = self.pieces, []
        return b"".join(pieces)


def _zipped(recordings: Iterable[tuple[str, Recording]]) -> Iterator[bytes]:
    outlet = _Outlet()
    with ZipFile(outlet, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, recording in recordings:
            with archive.open(name, "w", force_zip64=True) as member:
                for piece in plain_csv.csv_pieces(recording):
                    member.write(piece)
                    yield outlet.take()
    yield outlet.take()
