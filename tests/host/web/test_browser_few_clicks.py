"""What a therapist with little time does most: beginning, a returning patient, and quitting."""

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.support.browser import counting_clicks, downloaded, fill_in, press, settled
from tests.support.clinic import wait_for
from tests.support.pages import FIRST_DAY, new_patient, new_session
from tests.support.tour import api

pytestmark = pytest.mark.usefixtures("undrawn_charts")


def test_browser_a_returning_patients_download_and_report_take_four_clicks_at_most(page, site):
    new_patient(site, "Demo patient 1")
    patient = new_patient(site, "Demo patient 2", injured="left")
    new_session(site, patient)
    [address] = [board.address for board in site.boards.find().boards if board.label == "Simulated ankle cue"]
    device = api(page, "/devices/pair", {"address": address})["id"]
    api(page, "/loans", {"device_id": device, "patient_id": patient, "starts_at": FIRST_DAY.isoformat()})

    page.goto("/")
    clicks = counting_clicks(page)
    page.locator("#patients").get_by_role("link", name="Demo patient 2").click()
    press(page, "Download")
    expect(page.get_by_text("Downloaded 1 session.", exact=True)).to_be_visible()
    report = downloaded(page, "Progress PDF")

    assert 3 <= clicks() <= 4
    sessions = api(page, f"/sessions?patient_id={patient}")["items"]
    assert sorted(session["source"] for session in sessions) == ["download", "import"]
    assert "Demo patient 2" in PdfReader(report.path()).pages[0].extract_text()


def test_browser_an_empty_clinic_shows_its_first_three_steps(page):
    page.goto("/")
    steps = page.locator("#first-steps")
    expect(steps.get_by_role("listitem")).to_contain_text(["Add a patient", "Pair a device", "Measure a walk"])
    for link, button in (("Find devices", "Find devices"), ("Read the short guide", "For the patient")):
        steps.get_by_role("link", name=link).click()
        expect(page.locator("main :is(button, .button)", has_text=button).first).to_be_visible()
        page.goto("/")
    press(page, "Add the first patient")
    fill_in(page, {"Name": "Demo patient 1"})
    press(page, "Save")
    expect(page.get_by_role("link", name="Walking test")).to_be_visible()
    page.goto("/")
    expect(page.get_by_role("link", name="Demo patient 1")).to_be_visible()
    expect(steps).to_be_hidden()


def test_browser_quit_in_the_menu_stops_the_server(page, site):
    held = []
    page.route("**/api/patients/attention", lambda route: held.append(route))
    page.goto("/")
    page.locator("header summary").click()
    assert not site.quitting.is_set()
    press(page, "Quit gaithost")
    expect(page.get_by_role("heading", name="gaithost has stopped")).to_be_visible()
    assert wait_for(site.quitting.is_set)
    # A list that arrives only now must not end in a script error.
    held[0].fulfill(json=[])
    settled(page)
    expect(page.get_by_role("heading")).to_have_text(["gaithost has stopped"])
