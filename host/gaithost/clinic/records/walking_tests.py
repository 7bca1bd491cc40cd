"""Walking tests, timed with the stopwatch or typed in afterwards."""

from datetime import datetime
from typing import Annotated

from pydantic import Field
from sqlalchemy import select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import AuditEntry, Patient, Session, WalkingTest, now
from gaithost.clinic.errors import NotFoundError
from gaithost.clinic.fields import PAGE_SIZE, Form, Id, Named, Notes, Page, PastTime, View
from gaithost.clinic.records.conditions import ConditionsForm, Stated
from gaithost.clinic.records.sessions import SessionItem, session_item, visible_sessions
from gaithost.errors import UsageError
from gaithost.outcomes.conditions import Conditions
from gaithost.outcomes.walking_tests import PROTOCOLS, Kind, Start, score, score_text

_LEFT_OUT_WITH_TEST = "left out with its walking test"


class WalkingTestChange(Form):
    """Only the fields sent change, within `conditions` too. Those change for the test's sessions as well."""

    performed_at: PastTime | None = None
    """By default, now."""
    times_s: list[Annotated[float, Field(gt=0, le=1800)]] = Field(default_factory=list, max_length=10)
    """One for each trial."""
    distance_m: Annotated[float, Field(ge=0, le=2000)] | None = None
    """Walked, in `2min` and `6min`. In `10m` and `4m`, the length timed if it was not 6 m and 4 m."""
    course_m: Annotated[float, Field(ge=3, le=1000)] | None = None
    """From one turning point to the other, in `2min` and `6min`."""
    start: Start | None = None
    conditions: ConditionsForm = ConditionsForm()
    notes: Notes = ""
    in_progress: bool = True
    """False leaves the test and its sessions out of progress, verdicts and reports."""
    session_ids: list[Id] = Field(default_factory=list, max_length=10)
    """The patient's sessions that were recorded during the test."""


class WalkingTestForm(WalkingTestChange):
    kind: Kind


class WalkingTestView(View):
    id: int
    kind: Kind
    title: str
    performed_at: datetime
    value: float
    value_text: str
    unit: str
    times_s: list[float]
    distance_m: float | None
    course_m: float | None
    start: Start | None
    conditions: Conditions
    conditions_text: str
    notes: str
    in_progress: bool
    simulated: bool
    therapist: Named | None
    sessions: list[SessionItem]
    """Their gait figures go beside the score, which the stopwatch alone gives."""


def add_test(
    database: Database, actor: Actor, patient_id: int, form: WalkingTestForm, simulated: bool = False
) -> WalkingTestView:
    with database.writing() as transaction:
        patient = find(transaction, Patient, patient_id)
        test = WalkingTest(
            **form.model_dump(exclude={"conditions", "performed_at"}),
            performed_at=form.performed_at or now(),
            conditions=form.conditions.over({}),
            patient_id=patient.id,
            therapist_id=actor.id,
            simulated=simulated,
        )
        _score(transaction, test, form)
        transaction.add(test)
        audit.note(transaction, actor, "created", test)
        _count_sessions_alike(transaction, actor, test)
        return _view(transaction, Stated(transaction, patient.id), test)


def change_test(
    database: Database, actor: Actor, patient_id: int, test_id: int, form: WalkingTestChange
) -> WalkingTestView:
    with database.writing() as transaction:
        test = find_test(transaction, patient_id, test_id)
        for name, value in form.given("conditions", "performed_at").items():
            setattr(test, name, value)
        test.performed_at = form.performed_at or test.performed_at
        test.conditions = form.conditions.over(test.conditions)
        _score(transaction, test, form)
        audit.note(transaction, actor, "changed", test, ", ".join(form.given()))
        if form.model_fields_set & {"in_progress", "session_ids"}:
            _count_sessions_alike(transaction, actor, test)
        for session in sessions_only_of(transaction, test) if form.conditions.given() else ():
            session.conditions = form.conditions.over(session.conditions)
            session.revision += 1
            audit.note(transaction, actor, "changed", session, "conditions")
        return _view(transaction, Stated(transaction, patient_id), test)


def list_tests(
    database: Database,
    actor: Actor,
    patient_id: int,
    kind: Kind | None = None,
    wanted: ConditionsForm | None = None,
    limit: int = PAGE_SIZE,
    offset: int = 0,
) -> Page[WalkingTestView]:
    """Newest first."""
    with database.reading() as transaction:
        patient, stated = find(transaction, Patient, patient_id), Stated(transaction, patient_id)
        tests = [
            test
            for test in reversed(tests_of(transaction, patient_id))
            if kind in (None, test.kind) and (wanted is None or wanted.admits(stated.of_test(test)))
        ]
        items = [_view(transaction, stated, test) for test in tests[offset : offset + limit]]
    audit.saw(database, actor, patient)
    return Page(items=items, total=len(tests))


def last_conditions(database: Database, actor: Actor, patient_id: int) -> Conditions:
    """What a form for the next walk starts from."""
    with database.reading() as transaction:
        patient = find(transaction, Patient, patient_id)
        carried = Stated(transaction, patient_id).carried_to(now())
    audit.saw(database, actor, patient)
    return Conditions(**carried)


def tests_of(transaction: Transaction, patient_id: int) -> list[WalkingTest]:
    """Oldest first."""
    theirs = select(WalkingTest).filter_by(patient_id=patient_id, deleted_at=None)
    return list(transaction.scalars(theirs.order_by(WalkingTest.performed_at, WalkingTest.id)))


def find_test(transaction: Transaction, patient_id: int, test_id: int) -> WalkingTest:
    patient, test = find(transaction, Patient, patient_id), find(transaction, WalkingTest, test_id)
    if test.patient_id != patient.id:
        raise NotFoundError(f"This patient has no walking test {test_id}.")
    return test


def sessions_only_of(transaction: Transaction, test: WalkingTest) -> list[Session]:
    """Those recorded during the test, also in the bin, unless another test that counts has them too."""
    others = (each for each in tests_of(transaction, test.patient_id) if each is not test and each.in_progress)
    own_ids = set(test.session_ids).difference(*(each.session_ids for each in others))
    # A session that has since been moved to another patient no longer belongs to the test.
    return list(
        transaction.scalars(select(Session).filter_by(patient_id=test.patient_id).where(Session.id.in_(own_ids)))
    )


def _count_sessions_alike(transaction: Transaction, actor: Actor, test: WalkingTest) -> None:
    """A test's sessions are left out with it. They come back with it too, unless they were left out by themselves."""
    for session in sessions_only_of(transaction, test):
        if session.in_progress != test.in_progress and (session.in_progress or _left_with_test(transaction, session)):
            session.in_progress = test.in_progress
            session.revision += 1
            detail = "counted with its walking test" if test.in_progress else _LEFT_OUT_WITH_TEST
            audit.note(transaction, actor, "changed", session, detail)


def _left_with_test(transaction: Transaction, session: Session) -> bool:
    """Only the audit log knows why a session was last left out."""
    changes = select(AuditEntry.detail).filter_by(
        patient_id=session.patient_id, subject="sessions", subject_id=session.id
    )
    of_counting = changes.where((AuditEntry.detail == _LEFT_OUT_WITH_TEST) | AuditEntry.detail.contains("in_progress"))
    return transaction.scalar(of_counting.order_by(AuditEntry.id.desc()).limit(1)) == _LEFT_OUT_WITH_TEST


def _score(transaction: Transaction, test: WalkingTest, form: WalkingTestChange) -> None:
    test.value = round(score(test.kind, test.times_s, test.distance_m), 5)
    if any(find(transaction, Session, each).patient_id != test.patient_id for each in form.session_ids):
        raise UsageError("A session recorded during the test must be this patient’s.")


def _view(transaction: Transaction, stated: Stated, test: WalkingTest) -> WalkingTestView:
    protocol, conditions = PROTOCOLS[test.kind], stated.of_test(test)
    # A session that has since been moved to another patient no longer belongs to the test.
    recorded = visible_sessions().where(Session.id.in_(test.session_ids), Session.patient_id == test.patient_id)
    sessions = transaction.scalars(recorded.order_by(Session.id)).all() if test.session_ids else []
    derived = {
        "title": protocol.title,
        "unit": protocol.unit,
        "value_text": score_text(test.value, protocol.unit),
        "conditions": conditions,
        "conditions_text": conditions.text,
        "sessions": [session_item(transaction, session) for session in sessions],
    }
    stored = {name: getattr(test, name) for name in WalkingTestView.model_fields if name not in derived}
    return WalkingTestView.model_validate(stored | derived)
