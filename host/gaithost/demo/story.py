"""The demo's main story: a sprained ankle, a cue trial, two weeks at home, and a walking test before and after."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta

import numpy as np

from gaithost.analysis import analyze
from gaithost.arrays import Floats
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database
from gaithost.clinic.progress.pain import VisitPain, score_visit
from gaithost.clinic.records.goals import GoalForm, set_goal
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.patients import PatientForm, add_patient
from gaithost.clinic.records.sessions import SessionDetails
from gaithost.clinic.records.walking_tests import WalkingTestForm, add_test
from gaithost.cue_log import BLOCK, CUE_TABLE, LEVEL, CueLog, with_cue_channels
from gaithost.devices.cue import plan_trial
from gaithost.events import Events
from gaithost.options import Options
from gaithost.outcomes.walking_tests import PROTOCOLS
from gaithost.readers.join import one_leg
from gaithost.recording import BoardRecord, Recording
from gaithost.simulation import ankle
from gaithost.simulation.responder import Responder

_PATIENT = PatientForm(
    name="Demo patient 1",
    condition="Ankle sprain",
    group="ankle_sprain",
    injured="left",
    birth_year=1978,
    sex="male",
    weight_kg=78,
    height_cm=178,
)
_DAYS_AT_HOME = 14
_DAY_IN_THE_DRAWER = 5
_RECOVERY = (0.35, 0.85)
_PAIN = (7, 3)
_LEVEL_PCT = 60
_WALK_S = 40.0
_WORN_S = 14 * 3600.0


def add_story(database: Database, actor: Actor) -> int:
    """Returns the patient's id."""
    patient_id = add_patient(database, actor, _PATIENT).id
    visits = days_ago(_DAYS_AT_HOME + 2, hour=10), days_ago(1, hour=10)
    for number, (at, recovery, pain) in enumerate(zip(visits, _RECOVERY, _PAIN, strict=True)):
        walk = ankle.simulate(_WALK_S, number, recovery=recovery)
        details = SessionDetails(patient_id=patient_id, started_at=at, place="Gym")
        session = store_recording(database, actor, walk.recording, details, "import", "simulation").session
        test = timed_walk(walk.swings["left"].length_m, walk.events.times("HS", "left"), at)
        add_test(database, actor, patient_id, test.model_copy(update={"session_ids": [session.id]}), simulated=True)
        score_visit(database, actor, patient_id, VisitPain(score=pain, scored_at=at))
    details = SessionDetails(patient_id=patient_id, started_at=visits[0] + timedelta(minutes=15), place="Gym")
    store_recording(database, actor, cue_trial(), details, "import", "simulation")
    for day in _days_at_home():
        store_recording(database, actor, day, SessionDetails(patient_id=patient_id), "download", "simulation")
    set_goal(
        database, actor, patient_id, "daily_steps", GoalForm(target=5000, due_on=date.today() + timedelta(weeks=1))
    )
    return patient_id


def timed_walk(strides_m: Floats, strikes_s: Floats, at: datetime) -> WalkingTestForm:
    """A 10-metre test whose two trials are the halves of a simulated walk."""
    count = min(len(strides_m), len(strikes_s))
    halves = np.array_split(np.arange(2, count - 1), 2)
    speeds_m_s = [strides_m[rows].sum() / np.diff(strikes_s)[rows - 1].sum() for rows in halves]
    times_s = [round(float((PROTOCOLS["10m"].timed_m or 0) / speed_m_s), 1) for speed_m_s in speeds_m_s]
    return WalkingTestForm.model_validate(
        {"kind": "10m", "performed_at": at, "times_s": times_s, "conditions": {"aid": "none"}}
    )


def days_ago(days: int, hour: int) -> datetime:
    return (datetime.now().replace(hour=hour, minute=0, second=0, microsecond=0) - timedelta(days=days)).astimezone()


def cue_trial() -> Recording:
    """A trial of a simulated patient who was made to respond. It says nothing of whether real ones do."""
    trial = plan_trial(_LEVEL_PCT, seed=1)
    cued = np.array(list(trial.order)) == "1"
    numbers = np.arange(1, len(cued) + 1)
    time_s = np.append(0.0, trial.lead_s + trial.block_s * (numbers - 1))
    log = CueLog.of(time_s, np.append(0, _LEVEL_PCT * cued), np.append(0, numbers))
    walk = Responder(1.2 * trial.duration_s, seed=7, recovery=_RECOVERY[0]).walk(log, trial.duration_s)
    pain = np.rint(_PAIN[0] - 1.7 * cued + np.random.default_rng(3).normal(0, 0.45, len(cued)))
    return with_cue_channels(one_leg(walk, "left"), log, dict(zip(numbers.tolist(), pain.tolist(), strict=True)))


def _days_at_home() -> Iterator[Recording]:
    """Step logs made of one simulated walk for each day, repeated more often as the patient recovers."""
    random = np.random.default_rng(0)
    for day, recovery in enumerate(np.linspace(*_RECOVERY, _DAYS_AT_HOME).tolist()):
        if day == _DAY_IN_THE_DRAWER:
            continue
        walk = ankle.generate(_WALK_S, 100 + day, recovery=recovery)
        own = analyze(walk, Options(injured="left")).events
        pauses = random.uniform(1, 8, round(80 * recovery * random.uniform(0.8, 1.2)))
        starts_s = np.cumsum(pauses) / pauses.sum() * (_WORN_S - 2 * _WALK_S)
        events = Events.merged(replace(own, time_s=own.time_s + start_s) for start_s in starts_s)
        stances = np.flatnonzero((events.kind[:-1] == "HS") & (events.kind[1:] == "TO") & (np.diff(events.time_s) < 3))
        motor = tuple(zip(events.time_s[stances].tolist(), events.time_s[stances + 1].tolist(), strict=True))
        tables = {
            CUE_TABLE: {"time_s": np.zeros(1), LEVEL: np.full(1, float(_LEVEL_PCT)), BLOCK: np.zeros(1)},
            "daily_walk": {"time_s": walk.time_s + starts_s[0], **walk.channels},
        }
        board = BoardRecord(_WORN_S, events, motor, tables)
        started_at = days_ago(_DAYS_AT_HOME + 1 - day, hour=8)
        yield Recording("ankle", np.empty(0), {}, started_at=started_at, leg="left", board=board, simulated=True)
