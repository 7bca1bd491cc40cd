"""A seeded state machine: a board is lent, borrowed for recordings and downloaded, while power, link and server fail.

After each move no step is with a patient who did not take it. In the end each logged step is stored exactly once.
"""

import os
import random
from collections import Counter
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

import pytest
from sqlalchemy import select

from gaithost.clinic.database.tables import Session
from gaithost.clinic.equipment import board_care, walks
from gaithost.clinic.equipment.boards import Boards, Simulated
from gaithost.clinic.equipment.downloads import DownloadForm, begin_walk, download_sessions, pass_over_logs
from gaithost.clinic.equipment.loans import LoanForm, end_loan, lend
from gaithost.clinic.records.announced_walks import PlannedWalk, end_walk
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.sessions import SessionDetails
from gaithost.clinic.records.wearers import wearer_of
from gaithost.devices.client import Client
from gaithost.errors import DeviceError
from tests.support.clock import Clock
from tests.support.lent_board import LentBoard

RUNS = int(os.environ.get("GAITHOST_STATE_MACHINE_RUNS", 2))
MOVES = 30
MISHAPS = (None, "out of range", "killed", "power cut")


class Killed(BaseException):
    pass


class Clinic:
    def __init__(self, database, actor, patients, folder, seed, monkeypatch):
        self.database, self.actor, self.patients, self.random = database, actor, patients, random.Random(seed)
        self.clock, self.monkeypatch = Clock(monkeypatch), monkeypatch
        set_clock = Client.set_clock
        monkeypatch.setattr(Client, "set_clock", lambda client, _=None: set_clock(client, self.clock.at))
        self.board = LentBoard(self.clock, f"b{seed}")
        self.boards = Boards(database, folder, [Simulated(self.board.id, "ankle", "Cue", self.board.connect)])
        self.device_id = board_care.pair(self.boards, actor, board_care.Pairing(address=f"simulated:b{seed}")).id
        self.loan, self.spools, self.streams = None, [], {}
        self.had_it = []
        """Each patient who was handed the board, and when."""
        self.contacts = [self.clock.at]

    def lend_or_take_back(self):
        if self.loan:
            end_loan(self.database, self.actor, self.loan.id)
            self.loan = None
            return
        form = LoanForm(device_id=self.device_id, patient_id=self.random.choice(self.patients))
        self.loan = lend(self.database, self.actor, form)
        self.had_it.append((form.patient_id, self.clock.at))
        if self.random.random() < 0.7:
            board_care.prepare(self.boards, self.actor, self.device_id)
            self.contacts.append(self.clock.at)

    def wear(self):
        self.board.carry(self.loan.patient.id if self.loan else "staff")
        self.board.rest(30)

    def wait(self):
        self.board.rest(60 * self.random.choice((1, 20, 90, 200, 1500)))

    def lose_power(self):
        self.board.lose_power()

    def download(self):
        with self._server(dies_after=self.random.choice((None, None, self.random.randrange(12)))):
            self._download(erase=self.random.random() < 0.3)

    def record(self):
        mishap = self.random.choice(MISHAPS)
        with self._handed_over() as patient, self._server() as server:

            def walk_meanwhile(_):
                self.board.carry(patient)
                self._strike(mishap, server)
                if mishap:
                    self.board.carry(patient)
                self.board.rest(20)

            time = SimpleNamespace(sleep=walk_meanwhile, monotonic=lambda: self.clock.at.timestamp())
            self.monkeypatch.setattr(walks, "time", time)
            form = walks.RecordingForm(device_id=self.device_id, patient_id=patient, seconds=20)
            stored = [
                each.session for each in walks.record_walk(self.boards, self.actor, form, lambda *_: None).sessions
            ]
            assert [session.patient.id for session in stored if session.source == "guided"][-1] == patient

    def view_live(self):
        """The same calls as a live session makes, which itself needs real time."""
        mishap = self.random.choice(MISHAPS)
        with self._handed_over() as patient, self._server() as server, self.boards.open(self.device_id) as client:
            walk = PlannedWalk("live", SessionDetails(patient_id=patient, device_id=self.device_id), 6 * 3600)
            before = begin_walk(self.database, self.actor, walk, self.device_id, client)
            client.record(900)
            self.board.carry(patient)
            number = client.sessions(flush=True)[-1].number
            start, log = self.board.logs()[number]
            streamed = replace(log.board, duration_s=(self.clock.at - start).total_seconds())
            self.spools.append((walk, replace(log, settings={}, board=streamed, started_at=start)))
            self._strike(mishap, server)
            if mishap:
                self.board.carry(patient)
            else:
                client.stop_recording()
            self.save_spools()
            if not mishap:
                pass_over_logs(self.database, walk.key, self.device_id, client, before)

    def save_spools(self):
        """A spool may wait on a laptop that is off while another downloads the board."""
        while self.spools:
            walk, stream = self.spools[0]
            end_walk(self.database, walk.key, stream.started_at + timedelta(seconds=stream.duration_s))
            stored = store_recording(self.database, self.actor, stream, walk.details, "live", walk_key=walk.key)
            self.streams[stored.session.id] = stream.started_at, stream
            del self.spools[0]

    def check(self):
        for session, wearer, steps in self._stored():
            walkers = {self.board.worn[step][0] for step in steps}
            assert not session.patient or walkers <= {session.patient_id}, f"session {session.id} is not theirs"
            if steps and not session.patient and wearer.likely:
                taken = self.board.worn[steps[-1]][2]
                seen = min((at for at in self.contacts if at > taken), default=self.clock.at)
                first_had = min(at for patient, at in self.had_it if patient == wearer.likely.id)
                assert first_had < seen or first_had < taken + timedelta(hours=1), "they had never held the board"

    def finish(self):
        """Returns how many sessions with steps reached a patient, by how they came."""
        self.board.rest(1000)
        self._download(erase=False)
        self.save_spools()
        self.check()
        logged = Counter(step for start, log in self.board.logs().values() for step in self._steps(start, log))
        assert Counter(step for _, _, steps in self._stored() for step in steps) == logged
        return Counter(session.source for session, _, steps in self._stored() if steps and session.patient)

    def _download(self, erase):
        self.board.logs()
        download_sessions(
            self.boards, self.actor, self.device_id, DownloadForm(erase=erase), lambda *_: self.board.logs()
        )
        self.contacts.append(self.clock.at)

    def _strike(self, mishap, server):
        self.board.in_range = mishap not in ("out of range", "killed")
        if mishap == "killed":
            server.transactions_left = 0
        elif mishap == "power cut":
            self.board.lose_power()

    @contextmanager
    def _handed_over(self):
        """To any patient, who may walk to the start line and back."""
        patient = self.random.choice(self.patients)
        self.had_it.append((patient, self.clock.at))
        if self.random.random() < 0.5:
            self.board.carry(patient)
            self.random.choice((self.lose_power, self.download, lambda: self.board.rest(600)))()
        yield patient
        if self.random.random() < 0.5:
            self.board.rest(self.random.choice((5, 1800)))
            self.board.carry(patient)
        self.board.rest(90)

    @contextmanager
    def _server(self, dies_after=None):
        """Once killed it gets no more transactions, so none of its cleaning up takes effect."""
        server, begun = SimpleNamespace(transactions_left=dies_after), self.database._begun

        def while_alive(*statements):
            if server.transactions_left == 0:
                raise Killed
            server.transactions_left = server.transactions_left and server.transactions_left - 1
            return begun(*statements)

        with self.monkeypatch.context() as patched, suppress(Killed, DeviceError):
            patched.setattr(self.database, "_begun", while_alive)
            yield server
        self.board.in_range = True

    def _stored(self):
        logs = self.board.logs()
        with self.database.reading() as transaction:
            for session in transaction.scalars(select(Session).filter_by(device_id=self.device_id, deleted_at=None)):
                start, recording = self.streams.get(session.id) or logs[int(session.origin.rpartition("/")[2])]
                steps = self._steps(start, recording, *session.options.get("span", ())[:1])
                yield session, None if session.patient else wearer_of(transaction, session), steps

    def _steps(self, start, recording, from_s=0):
        """For each heel strike, the place in `board.worn` of the walk that it is part of."""
        events, slack = recording.board.events, timedelta(seconds=2)
        strikes = [start + timedelta(seconds=at_s) for at_s in events.time_s[events.kind == "HS"] if at_s >= from_s]
        return [
            next(place for place, (_, begun, ended) in enumerate(self.board.worn) if begun - slack < at < ended + slack)
            for at in strikes
        ]


def test_no_session_is_with_the_wrong_patient_lost_or_counted_twice(database, actor, new_patient, tmp_path):
    patients, placed = [new_patient(f"Demo patient {number}") for number in (1, 2, 3)], Counter()
    for run in range(RUNS):
        seed = 2 * run + database.is_sqlite
        with pytest.MonkeyPatch.context() as monkeypatch:
            clinic = Clinic(database, actor, patients, tmp_path, seed, monkeypatch)
            moves = {
                clinic.lend_or_take_back: 2,
                clinic.wear: 6,
                clinic.wait: 6,
                clinic.lose_power: 1,
                clinic.download: 4,
                clinic.record: 2,
                clinic.view_live: 2,
                clinic.save_spools: 1,
            }
            for move in (clinic.lend_or_take_back, *clinic.random.choices(list(moves), list(moves.values()), k=MOVES)):
                print(f"seed {seed}, {clinic.clock.at:%d %H:%M:%S}: {move.__name__}")
                move()
                clinic.check()
            placed += clinic.finish()
    assert placed.keys() == {"download", "guided", "live"}, "a rule that lets everything wait is of no use"
