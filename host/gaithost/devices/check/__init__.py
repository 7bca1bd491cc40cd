"""The first check of a new board: measures what only hardware can tell, and asks about the rest.

It reads none of the board's own sessions, and its report holds no setting, date or id.
"""

import time
from collections.abc import Callable
from typing import Protocol

from gaithost.devices.check import findings
from gaithost.devices.check.findings import Finding
from gaithost.devices.client import Client
from gaithost.devices.download import fetch
from gaithost.errors import DeviceError
from gaithost.readers.board_log import parse_board_log
from gaithost.recording import Recording

LYING_S = 10.0
_LONGEST_RECORDING_S = 120  # So that the board stops by itself if the laptop goes.
# By check: the instruments that it is for, and what to ask.
_QUESTIONS = {
    "Wiring": ("ankle hips walker", "Unpowered, was there no short from 3.3 V to GND, and is any diode the right way?"),
    "Battery gauge": ("ankle hips walker", "Does the charge fit a voltmeter on the cell (3.8 V is about 40%)?"),
    "Motor at reset": ("ankle", "Does the motor stay still while you hold the reset button?"),
    "Cue": ("ankle", "Walk with it. Does it buzz from heel strike to toe off, and not while you stand?"),
    "Loose wire": ("ankle", "Pull an IMU wire and put it back. Does the cue return?"),
    "Power cut": ("ankle hips walker", "Cut the power during a walk. Does it start again, and download whole?"),
    "Stranger": ("ankle hips walker", "Is `gaithost device status` refused on a laptop that is not paired?"),
    "Ctrl-C": ("ankle", "While it buzzes, press Ctrl-C in `mpremote repl`. Does it stop, with no restart?"),
    "A day": ("ankle hips walker", "Has it run on its cell for as long as you need, with nothing getting warm?"),
}


class Person(Protocol):
    def do(self, instruction: str) -> None:
        """Returns once it is done."""

    def confirm(self, question: str) -> bool | None:
        """None if it was not tried."""


def measure(client: Client, person: Person | None, sleep: Callable[[float], None] = time.sleep) -> list[Finding]:
    """With no person, the board is taken to lie still."""
    status, identity = client.status(), client.identity
    if status["recording"]:
        raise DeviceError("The board is recording: end that with `gaithost device record --stop`, then check it.")
    about = client.request("check")
    kind = f"{identity.board}{' (simulated)' if identity.simulated else ''}, {identity.instrument} {identity.firmware}"
    found = [Finding("Board", "noted", f"{kind}, on {about['interpreter']}"), *findings.of_status(status)]

    def time_the_loop() -> None:
        client.request("check", stopwatch=True)
        sleep(LYING_S)
        found.extend(findings.of_loop(client.request("check"), identity.simulated))

    if person:
        person.do(f"Lay the board on a table, and leave it alone for the next {LYING_S:g} s.")
    lying, link = _recorded(client, time_the_loop)
    found += [findings.of_rate(lying), link, *_imu_findings(client, person, lying)]
    if person and identity.instrument == "ankle":
        person.do("Hold the board: its motor will rattle.")
        client.request("check", rattle=True)
        found.append(_asked(person, "Motor", "Did you feel it?"))
    return found


def go_through_list(instrument: str, person: Person | None) -> list[Finding]:
    """Needs no link, as some of these cut it."""
    return [
        _asked(person, check, question)
        for check, (instruments, question) in _QUESTIONS.items()
        if instrument in instruments.split()
    ]


def _asked(person: Person | None, check: str, question: str) -> Finding:
    answer = person.confirm(question) if person else None
    if answer is None:
        return Finding(check, "not checked", question)
    return findings.judged(check, answer, f"{question} {'Yes' if answer else 'No'}.")


def _imu_findings(client: Client, person: Person | None, lying: Recording | None) -> list[Finding]:
    if (motion := findings.motion_of(lying)) is None:
        return []
    _, gyro_dps, acc_g = motion
    gravity = findings.of_gravity(gyro_dps, acc_g)
    if not (person and findings.is_still(gyro_dps)):
        reason = "the board was moving when it should lie still" if person else "it needs someone to turn the board"
        return [gravity, Finding("Gyro scale", "not checked", reason)]
    person.do("Put the board flat on the table, with one side against a book.")
    turning, _ = _recorded(client, lambda: person.do("Turn it once round, flat, and put that side back on the book."))
    return [gravity, findings.of_turn(turning, gyro_dps.mean(axis=0))]


def _recorded(client: Client, meanwhile: Callable[[], None]) -> tuple[Recording | None, Finding]:
    """The samples, and how fast they came. They are erased, so that they can never pass for a patient's."""
    client.record(_LONGEST_RECORDING_S)
    earlier = {session.number for session in client.sessions() if not session.is_open}
    try:
        meanwhile()
        client.stop_recording()
        started_s = time.monotonic()
        logs = [fetch(client, each) for each in client.sessions() if each.number not in earlier and not each.is_open]
        link = findings.of_link(sum(map(len, logs)), time.monotonic() - started_s)
    finally:
        client.stop_recording()
        for session in client.sessions():
            if session.number not in earlier and not session.is_open:
                client.erase_session(session.number, force=True)
    recordings = (parse_board_log(log) for log in logs if log)
    return next((recording for recording in recordings if len(recording.time_s) > 1), None), link
