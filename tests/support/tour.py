"""A tour of every page of the demo clinic. It uses only the pages and the REST API, as the administrator."""

from collections.abc import Callable
from contextlib import contextmanager
from dataclasses import dataclass

from playwright.sync_api import expect

from gaithost.instruments import INSTRUMENTS
from tests.support.browser import press, settled

_UNKNOWN_COLUMNS = "tick,encoder A,encoder B\n" + "".join(f"{20 * row},{row % 7},{row % 5}\n" for row in range(200))


@dataclass(frozen=True)
class Stop:
    address: str
    """With names from `furnish` in braces."""
    then: Callable = lambda page: None
    logged_in: bool = True
    live: str | None = None
    """The instrument whose simulation runs meanwhile, as `{live}`."""


def api(page, path, body=None, method=None):
    method = method or ("GET" if body is None else "POST")
    token = {"X-CSRF-Token": page.request.get("/api/auth/state").json()["csrf_token"]}
    answer = page.request.fetch(f"/api{path}", method=method, data=body, headers=token)
    assert answer.ok, answer.text()
    return answer.json() if answer.body() else None


def furnish(page):
    """Adds what the demo clinic lacks, so that no list is empty. Gives the ids that the stops' addresses name."""
    sessions = sorted(api(page, "/sessions?limit=100")["items"], key=lambda session: session["id"])
    ids = {}
    for instrument in INSTRUMENTS:
        first, second, *_ = (session for session in sessions if session["instrument"] == instrument)
        ids |= {instrument: first["id"], f"later_{instrument}": second["id"]}
        ids[f"{instrument}_patient"] = first["patient"]["id"]
    ids["trial"], ids["day"] = sessions[2]["id"], sessions[3]["id"]
    api(page, f"/sessions/{ids['ankle']}/comments", {"time_s": 5, "text": "Looked at the floor"})
    api(page, f"/sessions/{sessions[-1]['id']}", method="DELETE")
    boards = {board["label"]: board["address"] for board in api(page, "/devices/find", {})["boards"]}
    for name, label in (("ankle_device", "Simulated ankle cue"), ("walker_device", "Simulated smart walker")):
        ids[name] = api(page, "/devices/pair", {"address": boards[label]})["id"]
    api(page, "/loans", {"device_id": ids["ankle_device"], "patient_id": ids["ankle_patient"]})
    return ids


@contextmanager
def arrived(page, stop, ids):
    if stop.live:
        source = {"kind": "simulated", "instrument": stop.live, "seed": 1}
        ids = ids | {"live": api(page, "/live", {"source": source})["id"]}
    try:
        page.goto(stop.address.format(**ids))
        settled(page)
        if stop.live:
            expect(page.locator("#stage")).to_have_attribute("data-state", "live")
        stop.then(page)
        settled(page)
        yield
    finally:
        if stop.live:
            api(page, f"/live/{ids['live']}/stop", {})


def _shown(selector):
    return lambda page: expect(page.locator(selector).first).to_be_visible()


def _pressing(button, selector):
    def then(page):
        press(page, button)
        _shown(selector)(page)

    return then


def _choose_columns(page):
    file = {"name": "walk.csv", "mimeType": "text/csv", "buffer": _UNKNOWN_COLUMNS.encode()}
    page.locator("#files").set_input_files(file)
    _pressing("Choose the columns", ".column-choice")(page)


def _open_the_menu(page):
    page.locator("header summary").click()


def _ask_to_erase(page):
    _pressing("Erase", "dialog[open]")(page)


_PLAIN = "patients sessions devices record import gait-types live account research users audit backups letterhead"
STOPS = {
    "login": Stop("/login", logged_in=False),
    "register": Stop("/register", logged_in=False),
    **{name: Stop(f"/{name}") for name in _PLAIN.split()},
    "menu": Stop("/bin", _open_the_menu),
    "question": Stop("/bin", _ask_to_erase),
    "no-such-page": Stop("/nowhere"),
    "columns": Stop("/import", _choose_columns),
    "found-devices": Stop("/devices", _pressing("Find devices", "#find-dialog button.primary")),
    "ankle-device": Stop("/devices/{ankle_device}"),
    "walker-device": Stop("/devices/{walker_device}"),
    "ankle-patient": Stop("/patients/{ankle_patient}"),
    "legs-patient": Stop("/patients/{legs_patient}"),
    "walking-test": Stop("/patients/{ankle_patient}/test"),
    **{f"{name}-session": Stop(f"/sessions/{{{name}}}") for name in (*INSTRUMENTS, "trial", "day")},
    "side-by-side": Stop("/sessions/{ankle}/beside/{later_ankle}"),
    **{f"{name}-live": Stop("/live/{live}", live=name) for name in INSTRUMENTS},
    "walker-live": Stop("/live/{live}", _shown(".walked tbody tr"), live="walker"),
    "trial-start": Stop("/live?trial&patient={ankle_patient}"),
    "find-level": Stop("/live/{live}", _pressing("Find the level", "dialog[aria-busy=false]"), live="ankle"),
    "trial-live": Stop("/live/{live}", _pressing("Start cue trial", ".trial-blocks"), live="ankle"),
    "therapist-manual": Stop("/manual/therapist.md"),
    "patient-manual": Stop("/manual/patient.md"),
}
