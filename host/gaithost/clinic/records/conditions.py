"""How each session and test was walked: what the therapist said, what carries over, and what the instrument implies."""

from datetime import datetime

from sqlalchemy import bindparam, select

from gaithost.clinic.database.connection import Transaction
from gaithost.clinic.database.tables import Json, Session, WalkingTest
from gaithost.clinic.fields import Form
from gaithost.outcomes.conditions import CARRIED_OVER, WORDS, Aid, Conditions, Help, Orthosis, Pace, Setting
from gaithost.outcomes.walking_tests import PROTOCOLS, course_text

_ON_A_MACHINE = ("hips", "plates")
_LONGEST_VISIT_S = 1800
_OF_SESSIONS = select(Session.dated_at, Session.conditions).where(
    Session.patient_id == bindparam("patient_id"), Session.deleted_at.is_(None), Session.started_at.is_not(None)
)
_OF_TESTS = select(
    WalkingTest.performed_at, WalkingTest.conditions, WalkingTest.kind, WalkingTest.session_ids, WalkingTest.deleted_at
).where(WalkingTest.patient_id == bindparam("patient_id"))


class ConditionsForm(Form):
    """An aid, orthosis or help that is not given carries over from the last visit."""

    aid: Aid | None = None
    orthosis: Orthosis | None = None
    help: Help | None = None
    pace: Pace | None = None
    setting: Setting | None = None

    def over(self, stored: Json) -> Json:
        return {name: value for name, value in (stored | self.given()).items() if value}

    @property
    def words(self) -> str:
        return ", ".join(WORDS[name][value] for name, value in self.over({}).items())

    def admits(self, conditions: Conditions) -> bool:
        """Whether a walk's conditions pass, when this form is used as a filter."""
        return all((getattr(conditions, name) or "none") == value for name, value in self.over({}).items())


class Stated:
    """All that was said of one patient's walks. It is read when needed, so a session that changes patient follows."""

    def __init__(self, transaction: Transaction, patient_id: int | None) -> None:
        sessions, tests = (
            transaction.execute(chosen, {"patient_id": patient_id}).all() for chosen in (_OF_SESSIONS, _OF_TESTS)
        )
        rows = [*sessions, *(test for test in tests if not test.deleted_at)]
        self._rows: list[tuple[datetime, Json]] = sorted(
            ((at, said) for at, said, *_ in rows if said), key=lambda row: row[0]
        )
        # A 10-metre walk is the usual walk. The other tests tire the patient, or are mostly starting and turning.
        # That holds for a test in the bin too, whose session may have been restored alone.
        self._tests_of_sessions = {
            session_id: PROTOCOLS[test.kind].title.lower()
            for test in tests
            if test.kind != "10m"
            for session_id in test.session_ids
        }

    def carried_to(self, at: datetime) -> Json:
        earlier = (said for then, said in self._rows if then <= at)
        return {name: said[name] for said in earlier for name in CARRIED_OVER if name in said}

    def of_session(self, session: Session) -> Conditions:
        """It reads the result's summary, which names the leg."""
        known: Json = self.carried_to(session.dated_at) | session.conditions | {"setting": setting_of(session)}
        summary = session.result.summary
        # A day at home has blocks too, if its battery ran out.
        is_trial = any(block["cue_block"] or session.source != "download" for block in summary.get("cue_blocks", ()))
        course = "cue trial" if is_trial else self._tests_of_sessions.get(session.id)
        return Conditions(**known, leg=summary.get("leg"), course=course)

    def of_test(self, test: WalkingTest) -> Conditions:
        known: Json = self.carried_to(test.performed_at) | {"pace": PROTOCOLS[test.kind].pace} | test.conditions
        return Conditions(**known, course=course_text(test.kind, test.distance_m, test.course_m, test.start))


def setting_of(session: Session) -> Setting:
    if session.options.get("speed_m_s"):
        return "machine"
    if said := session.conditions.get("setting"):
        setting: Setting = said
        return setting
    if session.instrument in _ON_A_MACHINE:
        return "machine"
    is_worn_alone = session.source == "download" or session.duration_s > _LONGEST_VISIT_S
    return "home" if session.instrument == "ankle" and is_worn_alone else "clinic"
