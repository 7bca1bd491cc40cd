"""The schema. Every change here needs a new file in `migrations/versions`."""

from datetime import UTC, date, datetime
from typing import Any, ClassVar

from sqlalchemy import (
    JSON,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    LargeBinary,
    MetaData,
    Text,
    TypeDecorator,
    false,
    select,
    text,
    true,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship

Json = dict[str, Any]
# The audit log names records by id, so an erased record's id must not be given out again.
_IDS_NEVER_REUSED = {"sqlite_autoincrement": True}
_IN_BIN = text("deleted_at IS NOT NULL")


def now() -> datetime:
    return datetime.now(UTC)


class UtcTime(TypeDecorator[datetime]):
    """Stored as UTC with no zone, the same in both databases. A time given with no zone is local."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map: ClassVar = {str: Text, float: Double, bytes: LargeBinary, datetime: UtcTime, Json: JSON}
    __table_args__: Any = _IDS_NEVER_REUSED

    id: Mapped[int] = mapped_column(primary_key=True, sort_order=-1)


class Binnable(Base):
    __abstract__ = True

    deleted_at: Mapped[datetime | None] = mapped_column(sort_order=1)


class User(Base):
    __tablename__ = "users"

    username: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str]
    email: Mapped[str] = mapped_column(default="")
    role: Mapped[str]
    state: Mapped[str]
    password_hash: Mapped[str]
    preferences: Mapped[Json] = mapped_column(default=dict)
    may_export_signals: Mapped[bool] = mapped_column(default=False, server_default=false())
    created_at: Mapped[datetime] = mapped_column(default=now)


class Credential(Base):
    """A browser's login or an API token. Only the secret's hash is kept."""

    __tablename__ = "credentials"

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), index=True)
    kind: Mapped[str]
    name: Mapped[str] = mapped_column(default="")
    secret_hash: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[datetime] = mapped_column(default=now)
    used_at: Mapped[datetime] = mapped_column(default=now)
    expires_at: Mapped[datetime]
    user: Mapped[User] = relationship(lazy="joined")


class Attempts(Base):
    """Recent guesses at one account, or from one address."""

    __tablename__ = "attempts"

    key: Mapped[str] = mapped_column(unique=True)
    count: Mapped[int]
    last_at: Mapped[datetime]


class Patient(Binnable):
    __tablename__ = "patients"
    __table_args__ = (Index(None, "deleted_at", "search_name"), _IDS_NEVER_REUSED)

    name: Mapped[str]
    search_name: Mapped[str]
    pseudonym: Mapped[str] = mapped_column(unique=True)
    birth_year: Mapped[int | None]
    birth_date: Mapped[date | None]
    record_number: Mapped[str] = mapped_column(default="", server_default="")
    sex: Mapped[str | None]
    weight_kg: Mapped[float | None]
    height_cm: Mapped[float | None]
    condition: Mapped[str] = mapped_column(default="")
    injured: Mapped[str | None]
    notes: Mapped[str] = mapped_column(default="")
    group: Mapped[str | None]
    """The kind of patient, which chooses the published sizes of change."""
    baseline_on: Mapped[date | None]
    edited_summary: Mapped[Json] = mapped_column(default=dict, server_default="{}")
    """The therapist's wording of the report's opening, with the drafted one that it replaced."""
    revision: Mapped[int] = mapped_column(default=1)
    created_at: Mapped[datetime] = mapped_column(default=now)


BINNED_PATIENTS = select(Patient.id).where(Patient.deleted_at.is_not(None)).correlate(None)
"""Leave these out with `not_in`. Asked for the patients who are not in the bin, SQLite starts by reading them all."""


class Device(Binnable):
    """One of our boards, or a third-party machine, which has no board id."""

    __tablename__ = "devices"

    name: Mapped[str]
    instrument: Mapped[str]
    board_id: Mapped[str | None] = mapped_column(unique=True)
    address: Mapped[str | None]
    pairing_key: Mapped[str | None]
    simulated: Mapped[bool] = mapped_column(default=False)
    status: Mapped[Json] = mapped_column(default=dict)
    """What the board last reported, with its settings, geometry and calibration."""
    abilities: Mapped[Json] = mapped_column(default=dict)
    """The settings and calibrations that the board offers."""
    analysis_settings: Mapped[Json] = mapped_column(default=dict)
    seen_at: Mapped[datetime | None]
    sightings: Mapped[Json] = mapped_column(default=dict)
    """For a session number, the last time it was seen to be the board's newest. Later sessions began after that."""
    first_sightings: Mapped[Json] = mapped_column(default=dict, server_default="{}")
    """For a session number, its size and when it was first seen closed. Earlier sessions had ended by then."""
    stored_logs: Mapped[Json] = mapped_column(default=dict)
    """Size and checksum, by number, of the sessions on the board that need not be fetched again."""
    calibrated_at: Mapped[datetime | None]
    downloaded_at: Mapped[datetime | None]
    created_at: Mapped[datetime] = mapped_column(default=now)


class Loan(Base):
    __tablename__ = "loans"

    device_id: Mapped[int] = mapped_column(ForeignKey("devices.id", ondelete="CASCADE"), index=True)
    patient_id: Mapped[int] = mapped_column(ForeignKey("patients.id", ondelete="CASCADE"), index=True)
    starts_at: Mapped[datetime]
    ends_at: Mapped[datetime | None]
    is_given_back: Mapped[bool] = mapped_column(default=False, server_default=false())
    """If not, `ends_at` is only a plan, and the patient may have kept the device for longer."""
    doubted_from: Mapped[datetime | None]
    """The time of the backup that the loan was restored from, if the device may have changed hands since."""
    device: Mapped[Device] = relationship(lazy="joined")
    patient: Mapped[Patient] = relationship(lazy="joined")


class Walk(Base):
    """One board's part in a guided recording or live view, stored before anyone walks."""

    __tablename__ = "walks"
    __table_args__ = (Index(None, "device_id", "ends_at"), _IDS_NEVER_REUSED)

    key: Mapped[str] = mapped_column(index=True)
    device_id: Mapped[int] = mapped_column(ForeignKey("devices.id", ondelete="CASCADE"))
    patient_id: Mapped[int | None] = mapped_column(ForeignKey("patients.id", ondelete="SET NULL"))
    therapist_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"))
    source: Mapped[str]
    details: Mapped[Json]
    starts_at: Mapped[datetime]
    ends_at: Mapped[datetime]
    """The planned end, until the walk has really ended."""
    after_number: Mapped[int]
    """The board's logs of the walk have higher numbers than this."""
    through_number: Mapped[int | None]
    """The number of the walk's last log, if the board could tell."""
    stored_until: Mapped[datetime | None]
    """Up to here the walk is in the records from the board's stream."""
    needs_no_log: Mapped[bool] = mapped_column(default=False)
    """The stream brought all of it, or it has been erased."""
    patient: Mapped[Patient | None] = relationship(lazy="joined")


class Session(Binnable):
    __tablename__ = "sessions"
    __table_args__ = (
        # The last four let the patient list and the clinic comparison work from the index alone.
        Index(None, "patient_id", "dated_at", "id", "deleted_at", "instrument", "started_at", "simulated"),
        Index(None, "dated_at", "id"),
        Index(None, "deleted_at", sqlite_where=_IN_BIN, postgresql_where=_IN_BIN),
        _IDS_NEVER_REUSED,
    )

    patient_id: Mapped[int | None] = mapped_column(ForeignKey("patients.id", ondelete="CASCADE"))
    therapist_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"))
    device_id: Mapped[int | None] = mapped_column(ForeignKey("devices.id", ondelete="SET NULL"), index=True)
    instrument: Mapped[str]
    source: Mapped[str]
    source_name: Mapped[str] = mapped_column(default="")
    fingerprint: Mapped[str] = mapped_column(unique=True)
    origin: Mapped[str | None] = mapped_column(index=True)
    """The board and its number for the session, which stay the same while the session grows."""
    started_at: Mapped[datetime | None]
    dated_at: Mapped[datetime]
    """For ordering: the start or, where that is unknown, when the session was stored."""
    duration_s: Mapped[float]
    first_step_s: Mapped[float | None]
    last_step_s: Mapped[float | None]
    not_before: Mapped[datetime | None]
    not_after: Mapped[datetime | None]
    """The contacts with its board between which a session of unknown time lies."""
    walk_key: Mapped[str | None] = mapped_column(index=True)
    is_placed_by_rule: Mapped[bool] = mapped_column(default=False, server_default=false())
    """Nobody has said whose it is, so loans and walks decide."""
    simulated: Mapped[bool]
    place: Mapped[str] = mapped_column(default="")
    notes: Mapped[str] = mapped_column(default="")
    gait_label: Mapped[str | None]
    conditions: Mapped[Json] = mapped_column(default=dict, server_default="{}")
    """Only the conditions that someone entered, not those that carry over or are implied."""
    in_progress: Mapped[bool] = mapped_column(default=True, server_default=true())
    distance_given_for: Mapped[Json] = mapped_column(default=dict, server_default="{}")
    """The distance, span and exclusions as they stood when the distance was last given or confirmed."""
    options: Mapped[Json] = mapped_column(default=dict)
    revision: Mapped[int] = mapped_column(default=1)
    created_at: Mapped[datetime] = mapped_column(default=now)
    patient: Mapped[Patient | None] = relationship()
    therapist: Mapped[User | None] = relationship()
    device: Mapped[Device | None] = relationship()
    result: Mapped["StoredResult"] = relationship(cascade="all, delete-orphan", passive_deletes=True)


class StoredRecording(Base):
    """Written once and never updated."""

    __tablename__ = "recordings"

    session_id: Mapped[int] = mapped_column(ForeignKey("sessions.id", ondelete="CASCADE"), unique=True)
    content: Mapped[bytes]


class StoredResult(Base):
    __tablename__ = "results"

    session_id: Mapped[int] = mapped_column(ForeignKey("sessions.id", ondelete="CASCADE"), unique=True)
    version: Mapped[str]
    computed_at: Mapped[datetime]
    options: Mapped[Json]
    error: Mapped[str | None]
    headline: Mapped[Json]
    summary: Mapped[Json] = mapped_column(deferred=True)
    """Metrics, warnings and days: what progress needs."""
    document: Mapped[bytes] = mapped_column(deferred=True)
    """The result's whole JSON, compressed."""


class StepComment(Base):
    """Tied to a time and not to a step number, so that it outlives a recomputation."""

    __tablename__ = "step_comments"

    session_id: Mapped[int] = mapped_column(ForeignKey("sessions.id", ondelete="CASCADE"), index=True)
    author_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"))
    time_s: Mapped[float]
    text: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now)
    author: Mapped[User | None] = relationship(lazy="joined")


class WalkingTest(Binnable):
    __tablename__ = "walking_tests"

    patient_id: Mapped[int] = mapped_column(ForeignKey("patients.id", ondelete="CASCADE"), index=True)
    therapist_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"))
    kind: Mapped[str]
    performed_at: Mapped[datetime] = mapped_column(index=True)
    times_s: Mapped[list[float]] = mapped_column(JSON)
    distance_m: Mapped[float | None]
    course_m: Mapped[float | None]
    start: Mapped[str | None]
    value: Mapped[float]
    conditions: Mapped[Json]
    notes: Mapped[str]
    in_progress: Mapped[bool]
    simulated: Mapped[bool]
    session_ids: Mapped[list[int]] = mapped_column(JSON)
    created_at: Mapped[datetime] = mapped_column(default=now)
    patient: Mapped[Patient] = relationship()
    therapist: Mapped[User | None] = relationship(lazy="joined")


class Goal(Base):
    __tablename__ = "goals"

    patient_id: Mapped[int] = mapped_column(ForeignKey("patients.id", ondelete="CASCADE"), index=True)
    measure: Mapped[str]
    target: Mapped[float]
    due_on: Mapped[date]


class PainScore(Base):
    """A visit's has a patient. A session's has only the session, and so follows it to another patient or time."""

    __tablename__ = "pain_scores"

    patient_id: Mapped[int | None] = mapped_column(ForeignKey("patients.id", ondelete="CASCADE"), index=True)
    session_id: Mapped[int | None] = mapped_column(ForeignKey("sessions.id", ondelete="CASCADE"), unique=True)
    score: Mapped[int]
    scored_at: Mapped[datetime]


class StoredLetterhead(Base):
    """One row at most."""

    __tablename__ = "letterhead"

    name: Mapped[str]
    logo: Mapped[bytes | None]


class ClassifierModel(Binnable):
    __tablename__ = "classifier_models"

    name: Mapped[str]
    summary: Mapped[Json]
    created_at: Mapped[datetime] = mapped_column(default=now)
    content: Mapped[bytes] = mapped_column(deferred=True)


class ColumnChoice(Base):
    """What a therapist said that the columns hold, for files with one header."""

    __tablename__ = "column_choices"

    likeness: Mapped[str] = mapped_column(unique=True)
    columns: Mapped[Json]


class AuditEntry(Base):
    """Holds ids and never a patient's name, so that it can outlive an erasure."""

    __tablename__ = "audit_log"
    __table_args__ = (Index(None, "patient_id", "at"), _IDS_NEVER_REUSED)

    at: Mapped[datetime] = mapped_column(default=now)
    username: Mapped[str]
    address: Mapped[str]
    action: Mapped[str]
    subject: Mapped[str]
    subject_id: Mapped[int | None]
    patient_id: Mapped[int | None]
    detail: Mapped[str]
