"""A clinic to test in: a site, its users, and clients that are logged in."""

import tempfile
import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from functools import cache
from pathlib import Path

import numpy as np
import uvicorn
from argon2 import PasswordHasher
from fastapi.testclient import TestClient

from gaithost.clinic.accounts import logins, passwords, users
from gaithost.clinic.accounts.audit import COMMAND_LINE, Actor
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.tables import Base
from gaithost.clinic.equipment.boards import Boards
from gaithost.events import Events
from gaithost.instruments import instrument_named
from gaithost.recording import BoardRecord, Recording
from gaithost.web.app import create_app
from gaithost.web.site import Site

PASSWORD = "seven green walkers"
ROLES = ("administrator", "therapist", "researcher")
_routes = []


@cache
def _empty_records():
    with tempfile.TemporaryDirectory() as folder:
        Database(file := Path(folder, "records.sqlite")).close()
        return file.read_bytes()


def migrated(file):
    """Makes it an empty database, unless it exists, without running the migrations for every test."""
    if not file.exists():
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch(mode=0o600)
        file.write_bytes(_empty_records())
    return file


def make_site(folder, simulated=(), database=None, **options):
    """`simulated` boards come from `gaithost.demo.clinic.simulated_boards()`."""
    database = database or Database(migrated(folder / "records.sqlite"))
    return Site(database, Boards(database, folder, simulated), folder, **options)


def make_app(site):
    """All applications share the first one's routes, which hold no state and take a second to prepare."""
    app = create_app(site)
    _routes[:] = app.router.routes[:] = _routes or app.router.routes
    return app


def add_users(database):
    """One for each role, named after it."""
    actors = {}
    for role in ROLES:
        form = users.Registration(username=role, name=f"Demo {role}", password=PASSWORD)
        actors[role] = Actor(users.add_user(database, COMMAND_LINE, form, role).id, role, role)
    return actors


def api_client(app, actor=None, address="127.0.0.1", base_url="http://localhost"):
    """As a browser on the server's machine, logged in as `actor` if one is given."""
    client = TestClient(app, base_url=base_url, client=(address, 50000))
    if actor:
        client.cookies.set(app.state.site.cookie_name, logins.start_login(app.state.site.database, actor))
        client.headers["X-CSRF-Token"] = client.get("/api/auth/state").json()["csrf_token"]
    return client


def ok(response):
    assert response.is_success, response.text
    return response.json() if response.content else None


def wait_for(condition, timeout_s=120):
    deadline_s = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline_s, "waited in vain"
        time.sleep(0.02)
    return value


def finished(client, response, state="done"):
    """The job that `response` started, once it has ended."""
    path = f"/api/jobs/{ok(response)['id']}"
    job = wait_for(lambda: (job := ok(client.get(path)))["state"] != "running" and job)
    assert job["state"] == state, job
    return job


@contextmanager
def running(site):
    """A real server in a thread. Gives its address."""
    server = uvicorn.Server(uvicorn.Config(make_app(site), port=0, log_level="warning", timeout_graceful_shutdown=2))
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()
    try:
        wait_for(lambda: server.started)
        yield f"http://127.0.0.1:{server.servers[0].sockets[0].getsockname()[1]}"
    finally:
        server.should_exit = True
        thread.join()


@cache
def _generated(instrument, seed, duration_s):
    return instrument_named(instrument).module("simulation").generate(duration_s, seed)


def walk(instrument="ankle", seed=0, duration_s=20.0, **changes):
    return replace(_generated(instrument, seed, duration_s), **changes)


def march(day, hour=10, minute=0, second=0):
    return datetime(2025, 3, day, hour, minute, second).astimezone()


def step_log(strides, started_at=None, number=1, board_id="b1", first_s=10.0, stride_s=1.2):
    """What an ankle board logs of even strides, each cued for its stance: 0.75 s of the usual stride."""
    stance_s = 0.625 * stride_s
    strikes_s = first_s + stride_s * np.arange(strides)
    events = Events.merged(
        Events.of(strikes_s + after_s, kind, "left") for kind, after_s in (("MS", -0.2), ("HS", 0), ("TO", stance_s))
    )
    board = BoardRecord(
        first_s + stride_s * strides, events, tuple((at_s, at_s + stance_s) for at_s in strikes_s.tolist())
    )
    settings = {"board_id": board_id, "session": number}
    return Recording("ankle", np.empty(0), {}, started_at=started_at, settings=settings, board=board, simulated=True)


def use_quick_hashes(monkeypatch):
    """Argon2 at its least cost, for the tests that are not about passwords."""
    monkeypatch.setattr(passwords, "_hasher", PasswordHasher(time_cost=1, memory_cost=8, parallelism=1))


def all_rows(database):
    with database.reading() as transaction:
        return {
            table.name: [tuple(row) for row in transaction.execute(table.select().order_by(table.c.id))]
            for table in Base.metadata.sorted_tables
        }
