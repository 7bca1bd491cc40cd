"""Results: computed from the stored recording, kept with the version and options that made them."""

import json
import logging
import threading
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, replace
from datetime import datetime
from functools import partial
from typing import Any

from sqlalchemy import delete, select

import gaithost
from gaithost.analysis import analyze
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.recording_bytes import recording_from_bytes
from gaithost.clinic.database.tables import Json, Patient, Session, StoredRecording, StoredResult, now
from gaithost.clinic.errors import NotFoundError
from gaithost.clinic.fields import clean_text
from gaithost.clinic.records import free_memory
from gaithost.clinic.records.block_pain import with_corrected_pain
from gaithost.clinic.records.recent import Recent
from gaithost.errors import GaithostError, InputError
from gaithost.events import Side
from gaithost.instruments import instrument_named
from gaithost.options import Options
from gaithost.readers.board_log import UNKNOWN_TIME
from gaithost.recording import Recording
from gaithost.result import Result

_SUMMARY_KEYS = ("metrics", "warnings", "days", "cue_effect", "cue_blocks")
_FAULT = "The analysis failed because of a fault in gaithost. The recording is safe; please report this."
_recent = Recent(most_bytes=400_000_000)
"""Recordings and their analyses, as zooming asks often. Twelve hours of one sensor fit."""
_LONG_S = 1800
_LONG_GAP_S = 60
"""A shorter gap in a log costs a day's count of steps next to nothing."""
_long_turn = threading.RLock()


def find_session(transaction: Transaction, session_id: int) -> Session:
    session = find(transaction, Session, session_id)
    if session.patient and session.patient.deleted_at:
        raise NotFoundError("This session's patient is in the bin. Restore the patient from there.")
    return session


def recording_of(transaction: Transaction, session: Session) -> Recording:
    recording: Recording | None = _recent.get(_key(session))
    if recording is None:
        content = transaction.scalars(select(StoredRecording.content).filter_by(session_id=session.id)).one()
        recording = recording_from_bytes(content)
    return recording


def options_in_force(chosen: Mapping[str, Any], patient: Patient | None) -> Json:
    """The session's own options, completed from the patient."""
    known = {"injured": patient.injured, "weight_kg": patient.weight_kg} if patient else {}
    return {name: value for name, value in (*known.items(), *chosen.items()) if value}


def injured_side(session: Session) -> Side | None:
    side: Side | None = options_in_force(session.options, session.patient).get("injured")
    return side


def is_outdated(session: Session) -> bool:
    stored = session.result
    return stored.version != gaithost.__version__ or stored.options != options_in_force(
        session.options, session.patient
    )


def mark_outdated(session: Session) -> None:
    """Call it with the change, so that the result says so even if gaithost is killed before it is recomputed."""
    session.result.version = ""


def computed(recording: Recording, options: Json) -> Json:
    """The columns of a StoredResult. A failed analysis is a result too, so that the recording is never lost."""
    with _room_for(recording.duration_s):
        return _columns(recording, options, lambda: _analysis(recording, options))


def _columns(recording: Recording, options: Json, analysis: Callable[[], Result]) -> Json:
    document: Json = {"metrics": {}, "warnings": list(recording.warnings)}
    problem = None
    try:
        document = analysis().to_json()
    except GaithostError as error:
        problem = clean_text(str(error))
    markers = [asdict(marker) for marker in recording.markers]
    sides = {event["side"] for event in document.get("events", ())}
    leg = sides.pop() if recording.instrument == "ankle" and len(sides) == 1 else None
    gaps = recording.board.gaps if recording.board else ()
    long_gaps = [(float(from_s), float(to_s)) for from_s, to_s in gaps if to_s - from_s >= _LONG_GAP_S]
    added = {"markers": markers, "leg": leg, "long_gaps": long_gaps}
    headline = (*instrument_named(recording.instrument).headline, "speed_m_s")
    return {
        "version": gaithost.__version__,
        "computed_at": now(),
        "options": options,
        "error": problem,
        "headline": {name: document["metrics"][name] for name in headline if name in document["metrics"]},
        "summary": {key: document[key] for key in _SUMMARY_KEYS if key in document} | added,
        "document": zlib.compress(json.dumps(document).encode(), 1),
    }


def keep_result(session: Session, columns: Json) -> None:
    session.result = session.result or StoredResult()
    for name, value in columns.items():
        setattr(session.result, name, value)


def document_of(session: Session) -> Json:
    """The stored result, in the JSON of `gaithost analyze`."""
    if session.result.error:
        raise InputError(session.result.error)
    document: Json = json.loads(zlib.decompress(session.result.document))
    return document


def tables_of(document: Json) -> dict[str, list[Json]]:
    """The result's lists of rows: `events`, `strides` and the instrument's own."""
    return {name: rows for name, rows in document.items() if rows and isinstance(rows, list) and type(rows[0]) is dict}


def recompute(database: Database, session_id: int) -> None:
    """Analyse outside any transaction, and again if someone changed the session meanwhile."""
    while True:
        with _loaded(database, session_id) as (session, recording):
            inputs = _inputs(session)
            _forget_analysis(session)  # Or the analysis that is kept in memory would be stored again.
            columns = _columns(recording, inputs[1], partial(_kept_analysis, session, recording, inputs[1]))
        with database.writing() as transaction:
            session = find_session(transaction, session_id)
            if _inputs(session) == inputs:
                # A new row, so that the highest id shows at once that some result has changed.
                transaction.execute(delete(StoredResult).filter_by(session_id=session.id))
                transaction.add(StoredResult(session_id=session.id, **columns))
                return


def analysed(database: Database, session_id: int) -> tuple[Session, Recording, Result]:
    """The recording and its Result with the traces that charts need."""
    with _loaded(database, session_id) as (session, recording):
        if session.result.error and not is_outdated(session):
            raise InputError(session.result.error)
        return session, recording, _kept_analysis(session, recording, session.result.options)


def forget_analyses() -> None:
    _recent.forget()


@contextmanager
def _loaded(database: Database, session_id: int) -> Iterator[tuple[Session, Recording]]:
    with database.reading() as transaction:
        session = find_session(transaction, session_id)
    with _room_for(session.duration_s, but_for=session):
        with database.reading() as transaction:
            session = find_session(transaction, session_id)
            recording, _ = recording_of(transaction, session), session.result
        _recent.put(_key(session), recording)
        yield session, recording


@contextmanager
def _room_for(duration_s: float, but_for: Session | None = None) -> Iterator[None]:
    """Long recordings are analysed one at a time, and with little else in memory."""
    if duration_s < _LONG_S:
        yield
        return
    with _long_turn:
        if _recent.size_bytes() > _recent.most_bytes // 4:
            _recent.forget(lambda key: but_for is None or key[:2] != _key(but_for))
        yield
        free_memory.give_back()


def _kept_analysis(session: Session, recording: Recording, options: Json) -> Result:
    key = (*_key(session), session.started_at, json.dumps(options, sort_keys=True))
    result: Result | None = _recent.get(key)
    if result is None:
        _forget_analysis(session)
        _recent.put(key, result := _analysis(dated(recording, session), options))
    return result


def _forget_analysis(session: Session) -> None:
    _recent.forget(lambda key: key[:2] == _key(session) and len(key) > 2)


def _key(session: Session) -> tuple[str, datetime]:
    """The same samples stored at another time may have other markers and settings."""
    return session.fingerprint, session.created_at


def _analysis(recording: Recording, options: Json) -> Result:
    if recording.duration_s >= _LONG_S:
        free_memory.give_back()
    try:
        return analyze(with_corrected_pain(recording, options.get("block_pain", {})), as_options(options))
    except GaithostError:
        raise
    except Exception as error:
        logging.getLogger(__name__).exception("The analysis failed")
        raise InputError(_FAULT) from error


def dated(recording: Recording, session: Session) -> Recording:
    """The recording with the start that it was given afterwards, by which its steps fall into days."""
    if session.started_at is None or session.started_at == (recording.started_at and recording.started_at.astimezone()):
        return recording
    warnings = tuple(warning for warning in recording.warnings if warning != UNKNOWN_TIME)
    return replace(recording, started_at=session.started_at.astimezone(), warnings=warnings)


def _inputs(session: Session) -> tuple[str, Json, object]:
    return session.fingerprint, options_in_force(session.options, session.patient), session.started_at


def as_options(options: Json) -> Options:
    span = tuple(options["span"]) if options.get("span") else None
    exclude = tuple(tuple(part) for part in options.get("exclude", ()))
    for_analysis = {name: value for name, value in options.items() if name != "block_pain"}
    return Options(**{**for_analysis, "span": span, "exclude": exclude})
