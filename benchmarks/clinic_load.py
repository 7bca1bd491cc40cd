"""A small clinic beside a large one, through real servers: python benchmarks/clinic_load.py

With --small-url and --large-url, two empty PostgreSQL databases are used in place of SQLite.
"""

import argparse
import os
import statistics
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx2
from sqlalchemy import insert, text

from gaithost.clinic.accounts import logins, users
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.recording_bytes import recording_to_bytes
from gaithost.clinic.database.tables import (
    AuditEntry,
    Device,
    Loan,
    Patient,
    Session,
    StoredRecording,
    StoredResult,
    now,
)
from gaithost.clinic.records import results
from gaithost.readers.plain_csv import csv_bytes
from gaithost.simulation import ankle

SESSIONS_EACH = 20
DEVICES = 10
CLIENTS = 20
# Each page with all that its script asks for.
PAGES = {
    "patient list": (
        "/patients",
        "/api/patients?limit=25&offset=0",
        "/api/sessions?unassigned=true&limit=1",
        "/api/users",
        "/api/backups",
        "/api/patients/attention",
    ),
    "list of all sessions": (
        "/sessions",
        "/api/sessions?limit=25&offset=0",
        "/api/sessions?unassigned=true&limit=10&offset=0",
    ),
    "a patient's progress": (
        "/patients/7",
        "/api/patients/7/progress",
        *(f"/api/patients/7/{part}" for part in ("days", "summary", "tests", "pain", "cue-trial")),
        "/api/patients/7/comparison?instrument=ankle",
        "/api/sessions?patient_id=7&limit=10&offset=0",
        "/api/loans?patient_id=7",
        "/api/devices",
        "/api/jobs",
    ),
    "devices": ("/devices", "/api/devices", "/api/jobs"),
    "audit log": ("/audit", "/api/audit?limit=25&offset=0", "/api/users", "/api/patients?limit=50"),
    "search for a patient": ("/api/patients?search=patient+000&limit=25&offset=0",),
}
PATHS = tuple(dict.fromkeys(path for paths in PAGES.values() for path in paths))


def fill(url: str, patients: int) -> str:
    """Every session is a copy of one short simulated walk. Returns an administrator's token."""
    recording = ankle.generate(10, rate_hz=25)
    content, result = recording_to_bytes(recording), results.computed(recording, {})
    with Database(url) as database:
        form = users.Registration(username="benchmark", name="Benchmark", password="only for the benchmark")
        user = users.create_first_administrator(database, form)
        with database.writing() as transaction:
            names = [f"patient {number:04}" for number in range(patients)]
            transaction.execute(insert(Patient), [{"name": n, "search_name": n, "pseudonym": n} for n in names])
            ids = range(1, patients * SESSIONS_EACH + 1)
            transaction.execute(insert(Session), [_session(number, patients) for number in ids])
            transaction.execute(insert(StoredRecording), [{"session_id": n, "content": content} for n in ids])
            transaction.execute(insert(StoredResult), [{"session_id": n, **result} for n in ids])
            boards = [{"name": f"Board {n}", "instrument": "ankle", "board_id": str(n)} for n in range(DEVICES)]
            transaction.execute(insert(Device), boards)
            transaction.execute(insert(Loan), [_loan(number) for number in range(patients)])
            seen = {"username": "benchmark", "address": "", "action": "saw", "subject": "sessions", "detail": ""}
            transaction.execute(insert(AuditEntry), [{**seen, "at": now() - timedelta(hours=n)} for n in ids])
            if not database.is_sqlite:
                transaction.execute(text("ANALYZE"))  # A server that has run for a minute has done this by itself.
        return logins.create_token(database, Actor(user.id, user.username, user.role), logins.TokenForm(name="b")).token


def _session(number: int, patients: int) -> dict[str, object]:
    started_at = now() - timedelta(hours=number)
    about = {"instrument": "ankle", "source": "import", "duration_s": 10.0, "simulated": True}
    dates = {"started_at": started_at, "dated_at": started_at}
    return {"patient_id": number % patients + 1, "fingerprint": str(number), **about, **dates}


def _loan(number: int) -> dict[str, object]:
    """Each patient has had a device for a week, and the first few have theirs now."""
    starts_at = now() - timedelta(weeks=1 + number // DEVICES)
    ends_at = starts_at + timedelta(days=6) if number >= DEVICES else None
    return {"patient_id": number + 1, "device_id": number % DEVICES + 1, "starts_at": starts_at, "ends_at": ends_at}


@contextmanager
def served(url: str, patients: int, folder: str) -> Iterator[httpx2.Client]:
    headers = {"Authorization": f"Bearer {fill(url, patients)}"}
    command = [sys.executable, "-m", "gaithost", "serve", "--no-browser", "--port", "0"]
    environment = {**os.environ, "GAITHOST_DATABASE_URL": url, "GAITHOST_DATA": folder}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = server.stdout.readline().split()[-1]
            with httpx2.Client(base_url=address, headers=headers, timeout=120, trust_env=False) as client:
                yield client
        finally:
            server.terminate()


def wait_for_backup(client: httpx2.Client) -> None:
    """The large clinic's takes seconds, and slows whichever page is being timed just then."""
    while not ((state := client.get("/api/backups").json())["last_success_at"] or state["problem"]):
        time.sleep(0.5)


def answer_ms(client: httpx2.Client, paths: tuple[str, ...]) -> float:
    started_s = time.perf_counter()
    for path in paths:
        client.get(path).raise_for_status()
    return 1000 * (time.perf_counter() - started_s)


def work_as_therapist(client: httpx2.Client, number: int) -> list[int]:
    walk = csv_bytes(ankle.generate(10, seed=number, rate_hz=25))
    answers = [client.post("/api/patients", json={"name": f"New patient {number}"})]
    answers.append(client.post("/api/imports", files={"files": ("walk.csv", walk)}, data={"patient_id": "7"}))
    answers.append(client.patch("/api/sessions/1", json={"options": {"distance_m": 5 + number}}))
    answers += [client.get(path) for path in (*PATHS, f"/api/sessions/{number + 1}/charts")]
    return [answer.status_code for answer in answers]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small-url")
    parser.add_argument("--large-url")
    parser.add_argument("--repeats", type=int, default=30)
    parser.add_argument(
        "--after-backup", action="store_true", help="wait for the backup that a server makes at its start"
    )
    arguments = parser.parse_args()
    with (
        TemporaryDirectory() as folder,
        served(arguments.small_url or f"sqlite:///{Path(folder, 'small.sqlite')}", 10, folder) as small,
        served(arguments.large_url or f"sqlite:///{Path(folder, 'large.sqlite')}", 1000, folder) as large,
    ):
        for client in (small, large) if arguments.after_backup else ():
            wait_for_backup(client)
        print(f"{'median time':36} {'10 patients':>12} {'1,000 patients':>15} {'ratio':>6}")
        ratios = []
        for name, paths in PAGES.items():
            # In turns, so that other work on the machine slows both alike.
            pairs = [(answer_ms(small, paths), answer_ms(large, paths)) for _ in range(arguments.repeats)]
            small_ms, large_ms = (statistics.median(times) for times in zip(*pairs, strict=True))
            ratios.append(large_ms / small_ms)
            print(f"{name:36} {small_ms:9.1f} ms {large_ms:12.1f} ms {ratios[-1]:6.2f}")
        with ThreadPoolExecutor(CLIENTS) as pool:
            statuses = Counter(
                s for each in pool.map(work_as_therapist, [large] * CLIENTS, range(CLIENTS)) for s in each
            )
    errors = sum(count for status, count in statuses.items() if status >= 300)
    print(f"{CLIENTS} clients at once, reading and writing: {statuses.total()} requests, {errors} errors")
    return int(errors > 0 or max(ratios) > 3)


if __name__ == "__main__":
    sys.exit(main())
