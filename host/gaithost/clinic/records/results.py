"""Results: computed from the stored recording, kept with the version and options that made them."""

import json
import logging
import threading
import zlib
from collections import OrderedDict
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from sqlalchemy import select

import gaithost
from gaithost.analysis import analyze
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.recording_bytes import recording_from_bytes
from gaithost.clinic.database.tables import Json, Patient, Session, StoredRecording, StoredResult, now
from gaithost.clinic.errors import NotFoundError
from gaithost.errors import GaithostError, InputError
from gaithost.instruments import instrument_named
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Result

_SUMMARY_KEYS = ("metrics", "warnings", "days")
_ANALYSES_KEPT = 4
_recent: OrderedDict[str, tuple[Recording, Result]] = OrderedDict()
_recent_lock = threading.Lock()


def find_session(transaction: Transaction, session_id: int) -> Session:
    session = find(transaction, Session, session_id)
    if session.patient and session.patient.deleted_at:
        raise NotFoundError("This session's patient is in the bin. Restore the patient from there.")
    return session


def recording_of(transaction: Transaction, session: Session) -> Recording:
    content = transaction.scalars(select(StoredRecording.content).filter_by(session_id=session.id)).one()
    return recording_from_bytes(content)


def options_in_force(chosen: Mapping[str, Any], patient: Patient | None) -> Json:
    """The session's own options, completed from the patient."""
    known = {"injured": patient.injured, "weight_kg": patient.weight_kg} if patient else {}
    return {name: value for name, value in (*known.items(), *chosen.items()) if value}


def is_outdated(session: Session) -> bool:
    stored = session.result
    return stored.version != gaithost.__version__ or stored.options != options_in_force(
        session.options, session.patient
    )


def computed(recording: Recording, options: Json) -> Json:
    """The columns of a StoredResult. A failed analysis is a result too, so that the recording is never lost."""
    document: Json = {"metrics": {}, "warnings": list(recording.warnings)}
    problem = None
    try:
        document = analyze(recording, as_options(options)).to_json()
    except GaithostError as error:
        problem = str(error)
    except Exception:
        logging.getLogger(__name__).exception("The analysis failed")
        problem = "The analysis failed because of a fault in gaithost. The recording is safe; please report this."
    markers = [asdict(marker) for marker in recording.markers]
    headline = instrument_named(recording.instrument).headline
    return {
        "version": gaithost.__version__,
        "computed_at": now(),
        "options": options,
        "error": problem,
        "headline": {name: document["metrics"][name] for name in headline if name in document["metrics"]},
        "summary": {key: document[key] for key in _SUMMARY_KEYS if key in document} | {"markers": markers},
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
        with database.reading() as transaction:
            session = find_session(transaction, session_id)
            recording, inputs = dated(recording_of(transaction, session), session), _inputs(session)
        columns = computed(recording, inputs[1])
        with database.writing() as transaction:
            session = find_session(transaction, session_id)
            if _inputs(session) == inputs:
                keep_result(session, columns)
                return


def analysed(database: Database, session_id: int) -> tuple[Session, Recording, Result]:
    """The recording and its Result with the traces that charts need. The last few are kept, as zooming asks often."""
    with database.reading() as transaction:
        session = find_session(transaction, session_id)
        options = session.result.options
        key = json.dumps([str(database), session.fingerprint, str(session.started_at), options])
        with _recent_lock:
            if key in _recent:
                _recent.move_to_end(key)
                return session, *_recent[key]
        recording = recording_of(transaction, session)
    result = analyze(dated(recording, session), as_options(options))
    with _recent_lock:
        _recent[key] = recording, result
        if len(_recent) > _ANALYSES_KEPT:
            _recent.popitem(last=False)
    return session, recording, result


def forget_analyses() -> None:
    with _recent_lock:
        _recent.clear()


def dated(recording: Recording, session: Session) -> Recording:
    """The recording with the start that the therapist gave, by which its steps fall into days."""
    if session.started_at is None or session.started_at == (recording.started_at and recording.started_at.astimezone()):
        return recording
    return replace(recording, started_at=session.started_at.astimezone())


def _inputs(session: Session) -> tuple[str, Json, object]:
    return session.fingerprint, options_in_force(session.options, session.patient), session.started_at


def as_options(options: Json) -> Options:
    span = tuple(options["span"]) if options.get("span") else None
    exclude = tuple(tuple(part) for part in options.get("exclude", ()))
    return Options(**{**options, "span": span, "exclude": exclude})
