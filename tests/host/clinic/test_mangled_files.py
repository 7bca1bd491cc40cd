"""One bad file costs that file only, and whatever is stored of it breaks no list, page or export."""

import os
import random
import re
from io import BytesIO
from zipfile import ZipFile

import numpy as np
import pytest
from fastapi.routing import iter_route_contexts

from gaithost.clinic.accounts.audit import COMMAND_LINE
from gaithost.clinic.database.tables import Session
from gaithost.clinic.records import imports, results
from gaithost.clinic.records.intake import store_recording
from gaithost.instruments import INSTRUMENTS
from gaithost.readers.plain_csv import csv_bytes
from gaithost.recording import Recording
from tests.support.clinic import add_users, api_client, make_app, make_site, ok, use_quick_hashes, walk
from tests.support.released import STORED

FILES = int(os.environ.get("GAITHOST_MANGLED_FILES", 10))
ODD_CELLS = [
    b"",
    b"nan",
    b"inf",
    b"-1e308",
    b"1e15",
    b"9" * 30,
    b"1e-300",
    b"-5",
    b"0",
    b"\0",
    b"\xff\xfe",
    b'"',
    b"1.2.3",
]
DRAWN = (".pdf", ".png")
"""They take far longer than all else, so only some sessions get them."""


def mangled(chance):
    """A file's name and content."""
    instrument = chance.choice([*INSTRUMENTS, "board log"])
    if instrument == "board log":
        name, content = "walk.gaitlog", (STORED / "ankle-format-1.gaitlog").read_bytes()
    else:
        name, content = "walk.csv", csv_bytes(walk(instrument, duration_s=8.0))
    for _ in range(chance.randint(1, 2)):
        content = chance.choice((spoil_bytes, *[spoil_cells] * 3 * name.endswith("csv")))(content, chance)
    if chance.random() < 0.15:
        with ZipFile(packed := BytesIO(), "w") as archive:
            archive.writestr(name, content)
        return chance.choice(("walk.zip", "walk.xlsx")), spoil_bytes(packed.getvalue(), chance)
    return name, content


def spoil_bytes(content, chance):
    start, noise = chance.randrange(len(content) + 1), chance.randbytes(chance.choice((1, 8, 200)))
    head, tail = content[:start], content[start:]
    return chance.choice((head, head + noise + tail[len(noise) :], head + tail[999:], head + content))


def spoil_cells(content, chance):
    head, *rows = [line.split(b",") for line in content.splitlines()] or [[]]
    column, odd = chance.choice((0, chance.randrange(len(head) or 1))), chance.choice(ODD_CELLS)
    for row in chance.choice((rows[-1:], rows[:1], rows[len(rows) // 2 :], rows[::7], rows)):
        row[column : column + 1] = [odd if chance.random() < 0.9 or not row[column:] else row[column] + b"e9"]
    return b"\n".join(b",".join(row) for row in (head, *chance.choice((rows, rows, rows, rows[:3], rows[::-1]))))


@pytest.fixture
def client(database, tmp_path, monkeypatch):
    """Any fault in a route is raised in the test."""
    use_quick_hashes(monkeypatch)
    return api_client(make_app(make_site(tmp_path, database=database)), add_users(database)["administrator"])


def open_everything(client, patient_id, session_ids, drawn_ids):
    """Every route that can be read, found from the application itself so that a new one cannot be forgotten."""
    routes = iter_route_contexts(client.app.routes)
    paths = {route.path for route in routes if "GET" in (getattr(route.original_route, "methods", None) or ())}
    for path in sorted(paths - {"/openapi.json"}):
        ids = drawn_ids if path.endswith(DRAWN) else session_ids
        for session_id in ids if "{session_id}" in path else ids[:1]:
            for suffix in ("csv", "xlsx") if "{suffix}" in path else ("",):
                values = {"session_id": session_id, "other_id": session_ids[0], "patient_id": patient_id}
                values |= {"suffix": suffix, "name": "progress"}
                if "{name}" in path and "{session_id}" in path:
                    charts = client.get(f"/api/sessions/{session_id}/charts").json()
                    values["name"] = charts[0]["name"] if isinstance(charts, list) and charts else "none"
                address = re.sub(r"\{(\w+)[^}]*\}", lambda match, values=values: str(values.get(match[1], 1)), path)
                assert client.get(address).status_code < 500, address


def test_mangled_files_cost_only_themselves_and_break_no_page(client, database):
    chance = random.Random(database.is_sqlite)
    files = [*(mangled(chance) for _ in range(FILES)), ("good.csv", csv_bytes(walk()))]
    sent = [("files", (f"{number}-{name}", content)) for number, (name, content) in enumerate(files)]
    imported = ok(client.post("/api/imports", files=sent))
    assert len(imported) == len(files) and imported[-1]["sessions"][0]["session"]["error"] is None
    sessions = [stored["session"] for each in imported for stored in each["sessions"]]
    errors = [each["error"] for each in (*imported, *sessions) if each["error"]]
    assert not [error for error in errors if "fault in gaithost" in error]

    session_ids = sorted({session["id"] for session in sessions})
    patient_id = ok(client.post("/api/patients", json={"name": "Demo patient", "injured": "left"}))["id"]
    for session_id in session_ids:
        ok(client.patch(f"/api/sessions/{session_id}", json={"started_at": "2026-01-05T10:00"}))
        ok(client.get("/api/sessions"))
        ok(client.patch(f"/api/sessions/{session_id}", json={"patient_id": patient_id}))
    open_everything(client, patient_id, session_ids, session_ids[::10])


def test_a_fault_in_reading_or_analysing_costs_that_file_only(client, monkeypatch):
    read_bytes = imports.read_bytes
    monkeypatch.setattr(
        imports, "read_bytes", lambda name, *a, **k: 1 / 0 if "bad" in name else read_bytes(name, *a, **k)
    )
    monkeypatch.setattr(results, "analyze", lambda *_: 1 / 0)
    bad, later = ok(client.post("/api/imports", files=[("files", (name, csv_bytes(walk()))) for name in ("bad", "b")]))
    assert bad["error"] and not bad["sessions"]
    assert "recording is safe" in client.get(f"/api/sessions/{later['sessions'][0]['session']['id']}/charts").text


def test_a_session_of_impossible_length_that_an_older_version_stored_breaks_no_page(client, database):
    endless = Recording("ankle", np.append(walk().time_s[:-1], 1e15), walk().channels)
    device = ok(client.post("/api/devices", json={"name": "Demo sensor", "instrument": "ankle"}))["id"]
    session_id = store_recording(database, COMMAND_LINE, endless).session.id
    with database.writing() as transaction:
        session = transaction.get(Session, session_id)
        session.device_id, session.first_step_s, session.last_step_s = device, None, None
    ok(client.patch(f"/api/sessions/{session_id}", json={"started_at": "2026-01-05T10:00"}))
    ok(client.get("/api/sessions"))
    patient_id = ok(client.post("/api/patients", json={"name": "Demo patient"}))["id"]
    ok(client.patch(f"/api/sessions/{session_id}", json={"patient_id": patient_id}))
    open_everything(client, patient_id, [session_id], [session_id] * database.is_sqlite)
