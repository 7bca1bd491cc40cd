"""All that counts toward one patient's progress, read at one moment, as readings that `outcomes` can judge."""

from dataclasses import dataclass
from datetime import date, datetime

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import Goal, Json, Patient, Session, WalkingTest
from gaithost.clinic.progress.cue_trials import LatestTrial, latest_trial
from gaithost.clinic.progress.logged_time import Loans, loans_of
from gaithost.clinic.progress.pain import PainView, pain_scores
from gaithost.clinic.records.conditions import Stated
from gaithost.clinic.records.figures import figures_of
from gaithost.clinic.records.goals import goals_of
from gaithost.clinic.records.results import is_outdated
from gaithost.clinic.records.sessions import sessions_with_summaries
from gaithost.clinic.records.walking_tests import tests_of
from gaithost.outcomes.change import Measure, Reading
from gaithost.outcomes.conditions import Conditions
from gaithost.outcomes.healthy import Band, Person, band_for
from gaithost.reports.summary import is_set_by_machine


@dataclass(frozen=True)
class Walk:
    session: Session
    conditions: Conditions
    figures: dict[str, Json]
    doubt: str | None
    """A reason to doubt all of its figures."""

    def value(self, name: str) -> float | None:
        value: float | None = self.figures.get(name, {}).get("value")
        return value

    def is_own(self, name: str) -> bool:
        """Whether the figure has a value that no machine set."""
        return self.value(name) is not None and not is_set_by_machine(self.figures[name])

    def reading(self, name: str) -> Reading:
        metric = self.figures[name]
        return Reading(
            self.session.dated_at,
            metric["value"],
            self.conditions,
            error=metric.get("error", 0.0 if metric["basis"] == "measured" else None),
            doubt=metric.get("doubt") or self.doubt,
            set_by_machine=is_set_by_machine(metric),
        )

    def band(self, name: str, person: Person) -> Band | None:
        metric = self.figures[name]
        if self.doubt or metric.get("doubt") or is_set_by_machine(metric):
            return None
        if name in ("speed_m_s", "stride_length_m") and "distance_m" in self.session.options:
            return None  # A typed distance takes in the start and the turns, and the volunteers' figures do not.
        return band_for(name, person, self.conditions, self.session.instrument, self.value("speed_m_s"))


@dataclass(frozen=True)
class History:
    patient: Patient
    walks: list[Walk]
    """Oldest first, the undated among them."""
    tests: list[tuple[WalkingTest, Reading]]
    goals: dict[str, Goal]
    loans: Loans
    pain: list[PainView]
    trial: LatestTrial | None
    is_simulated: bool
    """Nothing here is a real person's walk."""
    left_out: int
    """Sessions that the therapist has left out."""
    simulations_left_out: int

    def measure(self, name: str, unit: str) -> Measure:
        return measure_for(self.patient, name, unit)

    def person_at(self, at: datetime) -> Person:
        patient = self.patient
        return Person(age_on(patient, at.date()), patient.sex, patient.height_cm, patient.weight_kg, patient.group)


def get_history(database: Database, actor: Actor, patient_id: int) -> History:
    with database.reading() as transaction:
        history = history_of(transaction, find(transaction, Patient, patient_id))
    audit.saw(database, actor, history.patient)
    return history


def history_of(transaction: Transaction, patient: Patient) -> History:
    stated, every = Stated(transaction, patient.id), sessions_with_summaries(transaction, patient)
    tests = tests_of(transaction, patient.id)
    kept, counted = [session for session in every if session.in_progress], counted_sessions(every)
    is_real = not (all(each.simulated for each in every) and all(test.simulated for test in tests))
    return History(
        patient,
        [walk_of(stated, session, among_real=is_real) for session in counted],
        [(test, _reading_of(stated, test)) for test in tests if test.in_progress],
        goals_of(transaction, patient.id),
        loans_of(transaction, counted),
        pain_scores(transaction, patient),
        latest_trial(transaction, patient, every),
        is_simulated=not is_real,
        left_out=len(every) - len(kept),
        simulations_left_out=len(kept) - len(counted),
    )


def counted_sessions(every: list[Session]) -> list[Session]:
    """Of all of a patient's sessions, those that are not left out. Simulations count only while none is real."""
    has_real = not all(session.simulated for session in every)
    return [session for session in every if session.in_progress and not (session.simulated and has_real)]


def walk_of(stated: Stated, session: Session, among_real: bool) -> Walk:
    doubt = None
    if session.simulated and among_real:
        doubt = "it is a simulation, and not the patient’s walk"
    elif is_outdated(session):
        doubt = "the session needs analysing again"
    return Walk(session, stated.of_session(session), figures_of(session), doubt)


def measure_for(patient: Patient | None, name: str, unit: str) -> Measure:
    return Measure(name, unit, patient.group, age_on(patient, date.today())) if patient else Measure(name, unit)


def age_on(patient: Patient, day: date) -> int | None:
    if born := patient.birth_date:
        return day.year - born.year - ((day.month, day.day) < (born.month, born.day))
    return day.year - patient.birth_year if patient.birth_year else None


def _reading_of(stated: Stated, test: WalkingTest) -> Reading:
    conditions = stated.of_test(test)
    return Reading(test.performed_at, test.value, conditions, set_by_machine=conditions.setting == "machine")
