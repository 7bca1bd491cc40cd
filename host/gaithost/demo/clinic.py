"""The demo clinic: the main story, a simulated patient for each other instrument, and boards to pair."""

import secrets
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from time import perf_counter

from gaithost.classifier import labelled, train
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.accounts.users import Registration, create_first_administrator
from gaithost.clinic.database.connection import Database
from gaithost.clinic.equipment.boards import Boards, Simulated
from gaithost.clinic.equipment.devices import MachineForm, add_machine
from gaithost.clinic.records.classification import store_model
from gaithost.clinic.records.goals import GoalForm, set_goal
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.patients import PatientForm, add_patient
from gaithost.clinic.records.sessions import SessionDetails
from gaithost.clinic.records.walking_tests import add_test
from gaithost.demo.model import simulated_walks
from gaithost.demo.story import add_story, days_ago, timed_walk
from gaithost.devices.link import Link
from gaithost.instruments import INSTRUMENTS
from gaithost.recording import Recording
from gaithost.simulation import legs
from gaithost.simulation.board import SimulatedBoard, board_recordings

_WALK_S = 40.0
_WALKER_S = 150.0  # Its steps are slow, and a share of only six of them is mostly chance.
_WEEKLY_RECOVERY = (0.1, 0.22, 0.4, 0.48, 0.66, 0.8)
_DEMO_GAIT = "hemiplegic_left"
_FIRST_PAGE_S = 5.0
_PATIENTS = {
    "hips": {
        "condition": "Hip fracture",
        "group": "hip_fracture",
        "injured": "right",
        "birth_year": 1941,
        "sex": "female",
        "weight_kg": 61,
    },
    "walker": {"condition": "Knee surgery", "injured": "right", "birth_year": 1950, "sex": "female", "weight_kg": 70},
    "legs": {
        "condition": "Stroke",
        "group": "stroke_subacute",
        "injured": "left",
        "birth_year": 1966,
        "sex": "female",
        "weight_kg": 66,
    },
    "plates": {"condition": "Brain injury", "injured": "left", "birth_year": 1984, "sex": "male", "weight_kg": 75},
}
# Each board's id, the instrument whose walk it senses, which of that instrument's boards it is, and its label.
_BOARDS = (
    ("de0000000001", "ankle", 0, "Simulated ankle cue"),
    ("de0000000002", "hips", 0, "Simulated robotic walker"),
    ("de0000000003", "walker", 0, "Simulated smart walker"),
    ("de0000000004", "legs", 0, "Simulated left leg sensor"),
    ("de0000000005", "legs", 1, "Simulated right leg sensor"),
)


@dataclass(frozen=True)
class DemoClinic:
    database: Database
    boards: Boards
    login: tuple[str, str]


@contextmanager
def demo_clinic(folder: Path) -> Iterator[DemoClinic]:
    """All of it lives in `folder`, whatever GAITHOST_DATA and GAITHOST_DATABASE_URL say."""
    with Database(folder / "demo.sqlite") as database, simulated_boards() as simulated:
        boards = Boards(database, folder, simulated)
        form = Registration(username="demo", name="Demo therapist", password=f"demo-{secrets.token_hex(6)}")
        user = create_first_administrator(database, form)
        actor = Actor(user.id, user.username, user.role)
        add_story(database, actor)
        for number, instrument in enumerate(_PATIENTS, start=2):
            _add_patient(boards, actor, number, instrument)
        # Training takes longer than all the rest, so it starts once the clinic has shown its first page.
        closing = threading.Event()
        training = threading.Thread(target=_add_model, args=(database, actor, closing))
        training.start()
        try:
            yield DemoClinic(database, boards, (form.username, form.password))
        finally:
            closing.set()
            training.join()


@contextmanager
def simulated_boards(walk_s: float = _WALK_S) -> Iterator[list[Simulated]]:
    """Each runs the real firmware, and is switched on, with one walk logged, when it is first reached."""
    running: dict[str, SimulatedBoard] = {}
    lock, epoch_s = threading.Lock(), perf_counter()

    def connect(board_id: str, instrument: str, index: int) -> Link:
        with lock:
            if board_id not in running:
                walk = board_recordings(_walk(instrument, walk_s, seed=99, recovery=0.9))[index]
                running[board_id] = stack.enter_context(SimulatedBoard(walk, True, board_id=board_id, epoch_s=epoch_s))
        return running[board_id].connect()

    with ExitStack() as stack:
        yield [
            Simulated(board_id, str(INSTRUMENTS[name].firmware), label, partial(connect, board_id, name, index))
            for board_id, name, index, label in _BOARDS
        ]


def _add_patient(boards: Boards, actor: Actor, number: int, instrument: str) -> None:
    about = {"name": f"Demo patient {number}", **_PATIENTS[instrument]}
    patient = add_patient(boards.database, actor, PatientForm.model_validate(about))
    details = SessionDetails(patient_id=patient.id, place="Gym")
    if INSTRUMENTS[instrument].firmware is None:
        machine = add_machine(boards, actor, MachineForm(name="Simulated gait robot", instrument=instrument))
        details = details.model_copy(update={"device_id": machine.id})
    for week, recovery in enumerate(_WEEKLY_RECOVERY):
        started_at = days_ago(1 + 7 * (len(_WEEKLY_RECOVERY) - 1 - week), hour=9 + number)
        recording = replace(
            _walk(instrument, _WALKER_S if instrument == "walker" else _WALK_S, week, recovery), started_at=started_at
        )
        known = {"gait_label": _DEMO_GAIT} if instrument == "legs" and week in (0, 1) else {}
        store_recording(boards.database, actor, recording, details.model_copy(update=known), "import", "simulation")
        if instrument == "legs":
            walk = legs.simulate(_WALK_S, week, recovery=recovery)
            test = timed_walk(walk.swings["left"].length_m, walk.events.times("HS", "left"), started_at)
            add_test(boards.database, actor, patient.id, test, simulated=True)
    if instrument == "legs":
        set_goal(
            boards.database, actor, patient.id, "10m", GoalForm(target=1.2, due_on=date.today() + timedelta(weeks=4))
        )


def _add_model(database: Database, actor: Actor, closing: threading.Event) -> None:
    if not closing.wait(_FIRST_PAGE_S):
        # A model knows only the degrees of a gait that it has seen, and the demo's patient recovers.
        recovering = [
            labelled(
                legs.generate(24, person, person=person, recovery=recovery), f"Simulated person {person}", _DEMO_GAIT
            )
            for person in range(1, 5)
            for recovery in (0.3, 0.6)
        ]
        store_model(database, actor, "Nine simulated gaits", train([*simulated_walks(), *recovering], trees=60))


def _walk(instrument: str, duration_s: float, seed: int, recovery: float) -> Recording:
    recording: Recording = INSTRUMENTS[instrument].module("simulation").generate(duration_s, seed, recovery=recovery)
    return recording
