"""Stored sessions: who, whom, device, when and where, with the options of their analysis."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field
from sqlalchemy import ColumnElement, Select, func, orm, select

from gaithost.analysis.settings import resolved
from gaithost.arrays import Span
from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import BINNED_PATIENTS, Device, Json, Patient, Session, StoredResult, User
from gaithost.clinic.errors import NotFoundError
from gaithost.clinic.fields import (
    PAGE_SIZE,
    Form,
    Id,
    Line,
    Name,
    Named,
    NamedPatient,
    Notes,
    Page,
    PastTime,
    Report,
    Score,
    View,
)
from gaithost.clinic.records import results
from gaithost.clinic.records.block_pain import check_blocks
from gaithost.clinic.records.conditions import ConditionsForm, Stated
from gaithost.clinic.records.figures import distance_and_part, figures_of, is_distance_in_doubt
from gaithost.clinic.records.patients import WeightKg, next_revision
from gaithost.clinic.records.results import find_session
from gaithost.clinic.records.wearers import Wearer, wearer_of
from gaithost.clinic.wording import Sentence
from gaithost.errors import UsageError
from gaithost.events import Side
from gaithost.instruments import instrument_named
from gaithost.options import Placement
from gaithost.outcomes.conditions import Conditions
from gaithost.recording import Marker, Recording
from gaithost.reports.summary import (
    Row,
    headline_rows,
    metric_rows,
    own_speed,
    speed_first,
    unknown_lines,
    why_no_figures,
)
from gaithost.reports.symmetry_table import Headline, Symmetry, headlines, symmetries, without_symmetry

Source = Literal["import", "download", "guided", "live", "playback"]
IS_OWN_WALK = Session.source != "playback"
"""A playback repeats another session's walk, which progress, comparisons, training and research must count once."""


def _forwards(span: Span) -> Span:
    if not span[0] < span[1]:
        raise ValueError("A span must end after it starts.")
    return span


TimeSpan = Annotated[Span, AfterValidator(_forwards)]


class SessionOptions(Form):
    """What the analysis is told. Weight and injured side are the patient's unless given here."""

    distance_m: Annotated[float, Field(gt=0, le=100_000)] | None = None
    speed_m_s: Annotated[float, Field(gt=0, le=10)] | None = None
    """The speed that a robotic walker or treadmill was set to."""
    injured: Side | None = None
    weight_kg: WeightKg | None = None
    span: TimeSpan | None = None
    """Analyse only this part."""
    exclude: list[TimeSpan] = Field(default_factory=list, max_length=200)
    settings: dict[str, Any] = Field(default_factory=dict)
    """The instrument's own settings, as listed by /api/instruments."""
    placement: Placement | None = None
    """Where a leg sensor was worn, if the signal should not decide."""
    block_pain: dict[Annotated[int, Field(ge=1)], Score | None] = Field(default_factory=dict, max_length=200)
    """Corrected pain scores of a cue trial, by block. Null takes a score back, and blocks not named keep theirs."""


class SessionDetails(Form):
    patient_id: Id | None = None
    device_id: Id | None = None
    started_at: PastTime | None = None
    place: Line = ""
    notes: Notes = ""
    gait_label: Name | None = None
    """What the classifier should learn from this session."""
    options: SessionOptions = SessionOptions()
    conditions: ConditionsForm = ConditionsForm()
    in_progress: bool = True
    """False leaves the session out of progress, daily use, verdicts and reports."""


class SessionChange(SessionDetails):
    """Only the fields sent change, within `options` and `conditions` too. Null clears one."""

    therapist_id: Id | None = None
    distance_fits: bool = False
    """Confirms that the distance is that of the part that is analysed."""
    revision: int | None = None
    """The revision that was read. If someone has changed the session since, the change is refused."""


class SessionItem(View):
    id: int
    instrument: str
    patient: NamedPatient | None
    """Null until a therapist says whose session this is."""
    likely_patient: NamedPatient | None = None
    """For a session with no patient: who most likely had the device."""
    why_waiting: str | None = None
    """For a device's session with no patient: why its wearer is not sure."""
    device: Named | None
    started_at: datetime | None
    """Null where the time is unknown."""
    created_at: datetime
    duration_s: float
    simulated: bool
    source: Source
    source_name: str
    place: str
    gait_label: str | None
    in_progress: bool
    headline: list[Row]
    speed: Row | None = None
    """The patient's own speed, if it is known. Pages put it before the headline."""
    no_figures: str | None = None
    """Why the headline is empty, if it is."""
    error: Sentence | None
    """Why the recording could not be analysed."""
    outdated: bool
    """The result comes from another version of gaithost, or the patient's weight or injured side has changed."""


class SessionView(SessionItem):
    therapist: Named | None
    notes: str
    revision: int
    options: SessionOptions
    options_used: Json
    conditions: Conditions
    """The conditions in force: given, carried over from the last visit, or implied by the instrument."""
    conditions_text: str
    distance_in_doubt: bool
    """The part that is analysed has changed since the distance was given."""
    version: str
    computed_at: datetime
    warnings: list[Sentence]
    markers: list[Marker]
    metrics: dict[str, Json]
    figures: list[Headline]
    """The headline, each figure with what it says about the two sides."""
    table: list[Row]
    """The metrics as texts, left and right side by side, but for those in `symmetry`."""
    symmetry: list[Symmetry]
    unknown: list[str] = Field(default_factory=list)
    """Which figures of the table have no value, and why."""


@cache  # A statement never changes, and building this one takes as long as running it.
def visible_sessions() -> Select[Any]:
    """The sessions that are not in the bin, and whose patient is not either."""
    return (
        select(Session)
        .outerjoin(Session.patient)
        .where(Session.deleted_at.is_(None), Patient.deleted_at.is_(None))
        .options(orm.contains_eager(Session.patient), orm.joinedload(Session.result, innerjoin=True))
    )


def sessions_with_summaries(transaction: Transaction, patient: Patient, *wanted: ColumnElement[bool]) -> list[Session]:
    """The patient's own walks, oldest first."""
    theirs = visible_sessions().where(Session.patient_id == patient.id, IS_OWN_WALK, *wanted)
    summaries = orm.defaultload(Session.result).undefer(StoredResult.summary)
    return list(transaction.scalars(theirs.order_by(Session.dated_at, Session.id).options(summaries)))


def list_sessions(
    database: Database,
    actor: Actor,
    patient_id: int | None = None,
    instrument: str | None = None,
    device_id: int | None = None,
    unassigned: bool = False,
    labelled: bool = False,
    limit: int = PAGE_SIZE,
    offset: int = 0,
) -> Page[SessionItem]:
    """Newest first."""
    wanted = [
        *([Session.patient_id == patient_id] if patient_id else []),
        *([Session.instrument == instrument_named(instrument).name] if instrument else []),
        *([Session.device_id == device_id] if device_id else []),
        *([Session.patient_id.is_(None)] if unassigned else []),
        *([Session.gait_label.is_not(None)] if labelled else []),
    ]
    newest = visible_sessions().where(*wanted).order_by(Session.dated_at.desc(), Session.id.desc())
    with database.reading() as transaction:
        subject = find(transaction, Patient, patient_id) if patient_id else "sessions"
        rows = transaction.scalars(newest.options(orm.joinedload(Session.device)).limit(limit).offset(offset))
        items = [session_item(transaction, session) for session in rows.all()]
        total = _count_visible(transaction, wanted)
    audit.saw(database, actor, subject)
    return Page(items=items, total=total)


def get_session(database: Database, actor: Actor, session_id: int) -> SessionView:
    with database.reading() as transaction:
        session = find_session(transaction, session_id)
        summary, metrics = session.result.summary, figures_of(session)
        conditions = Stated(transaction, session.patient_id).of_session(session)
        injured = results.injured_side(session)
        table = without_symmetry(metric_rows(metrics, session.instrument, injured))
        view = SessionView(
            **dict(session_item(transaction, session)),
            therapist=Named.model_validate(session.therapist) if session.therapist else None,
            notes=session.notes,
            revision=session.revision,
            options=SessionOptions(**session.options),
            options_used=session.result.options,
            conditions=conditions,
            conditions_text=conditions.text,
            distance_in_doubt=is_distance_in_doubt(session),
            version=session.result.version,
            computed_at=session.result.computed_at,
            warnings=summary["warnings"],
            markers=summary["markers"],
            metrics=metrics,
            figures=headlines(session.instrument, metrics, injured),
            table=table,
            symmetry=symmetries(metrics, injured),
            unknown=unknown_lines(table),
        )
    audit.saw(database, actor, session)
    return view


def get_result(database: Database, actor: Actor, session_id: int) -> Json:
    """The whole result, in the JSON of `gaithost analyze`."""
    with database.reading() as transaction:
        session = find_session(transaction, session_id)
        document = results.document_of(session) | {"metrics": figures_of(session)}
    audit.saw(database, actor, session)
    return document


def get_recording(database: Database, actor: Actor, session_id: int) -> Recording:
    with database.reading() as transaction:
        session = find_session(transaction, session_id)
        recording = results.recording_of(transaction, session)
    audit.saw(database, actor, session)
    return recording


def change_session(database: Database, actor: Actor, session_id: int, form: SessionChange) -> SessionView:
    """The result follows at once; the raw recording is not touched."""
    changes = form.given("revision", "options", "conditions", "distance_fits")
    if form.options.block_pain:
        check_blocks(get_recording(database, actor, session_id), form.options.block_pain)
    with database.writing() as transaction:
        session = find_session(transaction, session_id)
        next_revision(session, form.revision)
        if "patient_id" in changes and session.patient_id not in (None, form.patient_id):
            moved = "moved to another patient" if form.patient_id else "waits for its patient again"
            audit.note(transaction, actor, "changed", session, moved)
        for table, row_id in ((Patient, form.patient_id), (Device, form.device_id), (User, form.therapist_id)):
            if row_id:
                find(transaction, table, row_id)
        redated = changes.get("started_at", session.started_at) != session.started_at
        for name, value in changes.items():
            setattr(session, name, value)
        session.dated_at = session.started_at or session.created_at
        session.is_placed_by_rule &= not changes.keys() & {"patient_id", "device_id"}
        session.conditions = form.conditions.over(session.conditions)
        earlier_m = session.options.get("distance_m")
        session.options = merged_options(session.instrument, session.options, form.options)
        if form.distance_fits or session.options.get("distance_m") != earlier_m:
            session.distance_given_for = distance_and_part(session.options)
        if form.options.span and form.options.span[0] >= session.duration_s:
            raise UsageError(f"The span starts after the recording's end at {session.duration_s:.1f} s.")
        audit.note(transaction, actor, "changed", session, ", ".join(form.given("revision")))
        transaction.refresh(session)
        if redated:
            results.mark_outdated(session)
        needs_analysis = redated or session.result.options != results.options_in_force(session.options, session.patient)
    if needs_analysis:
        results.recompute(database, session_id)
    return get_session(database, actor, session_id)


def recompute_session(database: Database, actor: Actor, session_id: int) -> SessionView:
    results.recompute(database, session_id)
    with database.reading() as transaction:
        session = find_session(transaction, session_id)
    audit.note_alone(database, actor, "changed", session, "recomputed")
    return get_session(database, actor, session_id)


def recompute_outdated(database: Database, actor: Actor, patient_id: int | None, report: Report) -> int:
    """For one patient or the whole clinic. Returns how many results were renewed."""
    chosen = visible_sessions().where(Session.patient_id == patient_id) if patient_id else visible_sessions()
    with database.reading() as transaction:
        subject = find(transaction, Patient, patient_id) if patient_id else "sessions"
        outdated = [session.id for session in transaction.scalars(chosen) if results.is_outdated(session)]
    for done, session_id in enumerate(outdated):
        report(done / len(outdated), "Analysing")
        with suppress(NotFoundError):  # Deleted meanwhile.
            results.recompute(database, session_id)
    audit.note_alone(database, actor, "changed", subject, f"recomputed {len(outdated)} sessions")
    return len(outdated)


def merged_options(instrument: str, stored: Mapping[str, Any], change: SessionOptions) -> Json:
    given = change.model_dump(mode="json", exclude_unset=True)
    options = {**stored, **given, "block_pain": {**stored.get("block_pain", {}), **given.get("block_pain", {})}}
    options["settings"] = checked_settings(instrument, {**stored.get("settings", {}), **change.settings})
    return {name: value for name, value in options.items() if value}


def checked_settings(instrument: str, given: Mapping[str, Any]) -> Json:
    """Without the empty ones, which mean the default."""
    settings = {name: value for name, value in given.items() if value not in (None, "")}
    if settings:
        resolved(instrument_named(instrument).module("analysis").SETTINGS, settings, instrument)
    return settings


def session_item(transaction: Transaction, session: Session) -> SessionItem:
    wearer = Wearer() if session.patient else wearer_of(transaction, session)
    figures = figures_of(session, session.result.headline)
    headline, speed = headline_rows(session.instrument, figures, results.injured_side(session)), own_speed(figures)
    derived = {
        "likely_patient": wearer.likely,
        "why_waiting": wearer.doubt,
        "headline": headline,
        "speed": speed,
        "no_figures": why_no_figures(speed_first(speed, headline)),
        "error": session.result.error,
        "outdated": results.is_outdated(session),
    }
    stored = {name: getattr(session, name) for name in SessionItem.model_fields if name not in derived}
    return SessionItem.model_validate(stored | derived)


def _count_visible(transaction: Transaction, wanted: list[Any]) -> int:
    """Counts all sessions less those in the bin. Each count is read from an index, so it stays quick."""
    counted = select(func.count()).select_from(Session).where(*wanted)
    binned = Session.id.in_(
        select(Session.id)
        .where(Session.deleted_at.is_not(None))
        .union(select(Session.id).where(Session.patient_id.in_(BINNED_PATIENTS)))
    )
    return (transaction.scalar(counted) or 0) - (transaction.scalar(counted.where(binned)) or 0)
