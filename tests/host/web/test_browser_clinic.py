"""Patients, devices, import and the bin."""

import re

import pytest
from playwright.sync_api import expect

from gaithost.clinic.accounts.audit import COMMAND_LINE
from gaithost.clinic.equipment import board_care
from gaithost.clinic.records.sessions import SessionOptions
from gaithost.readers.plain_csv import csv_bytes
from tests.support.browser import downloaded, fill_in, press, settled, visiting
from tests.support.clinic import running, step_log, walk
from tests.support.pages import FIRST_DAY, new_patient, new_session


def drop(page, path):
    """As from the file manager, which is the only way to drop a folder."""
    dragged = {"x": 300, "y": 300, "data": {"items": [], "files": [str(path)], "dragOperationsMask": 1}}
    devtools = page.context.new_cdp_session(page)
    for stage in ("dragEnter", "dragOver", "drop"):
        devtools.send("Input.dispatchDragEvent", {"type": stage, **dragged})


def paired(site, label):
    [address] = [board.address for board in site.boards.find().boards if board.label == label]
    return board_care.pair(site.boards, COMMAND_LINE, board_care.Pairing(address=address)).id


def test_browser_progress_daily_use_and_comparisons(page, site):
    patient = new_patient(site, weight_kg=70)
    for week, distance_m in enumerate((10, 16)):
        new_session(site, patient, seed=week, options=SessionOptions(distance_m=distance_m))
    new_session(site, patient, seed=2, recording=step_log(500, FIRST_DAY))
    for other in range(2, 7):
        new_session(site, new_patient(site, f"Demo patient {other}"), seed=other)

    page.goto("/")
    expect(page.locator("tbody tr")).to_have_count(6)
    page.keyboard.type("patient 1")
    page.keyboard.press("Enter")
    expect(page.locator(".series", has_text="Speed").first).to_contain_text("likely gain")
    expect(page.locator(".series", has_text="Speed").first).to_contain_text("Perera 2006")
    expect(page.locator("#days")).to_contain_text("On average 1,000 steps")
    expect(page.locator("#clinic")).to_contain_text("of 5 others")
    page.get_by_text("More figures").click()
    assert page.get_by_label("Add a figure").locator("option").count() <= 12
    page.get_by_label("Add a figure").select_option("Swing time")
    expect(page.locator(".series", has_text="Swing time")).to_be_visible()
    page.reload()
    expect(page.locator(".series", has_text="Swing time")).to_be_visible()
    assert downloaded(page, "Progress PDF").suggested_filename == "Demo patient 1 progress.pdf"

    page.get_by_text("More", exact=True).click()
    press(page, "Edit the patient")
    fill_in(page, {"Weight": "72"})
    press(page, "Save")
    press(page, "Analyse again")
    expect(page.locator("#notices")).to_be_empty()
    settled(page)

    for row in (1, 2):
        page.locator("#sessions").get_by_role("checkbox").nth(row).check()
    press(page, "Compare side by side")
    expect(page.locator("#figures tr", has_text="Speed")).to_contain_text("likely gain")
    page.get_by_text("Shank rotation and gait phases").click()
    expect(page.locator("#charts .js-line").first).to_be_attached()

    page.goto("/sessions")
    page.locator("#instrument").select_option("hips")
    page.reload()
    expect(page.locator("#instrument")).to_have_value("hips")
    expect(page.locator("#sessions")).to_have_text("No sessions yet.")


@pytest.mark.usefixtures("undrawn_charts")
def test_browser_lending_settings_and_a_guided_recording(page, site):
    patient, device = new_patient(site, injured="right"), paired(site, "Simulated ankle cue")
    page.goto(f"/devices/{device}")
    press(page, "Download and free its space")
    expect(page.get_by_text("Freed the space")).to_be_visible()
    settled(page)
    page.locator("#settings").get_by_label("Vibration").fill("35")
    press(page, "Send to the device")
    expect(page.locator(".readings")).to_contain_text("35%")

    page.goto(f"/patients/{patient}")
    press(page, "Lend a device")
    page.get_by_label("Vibration: 35%").fill("0")
    press(page, "Lend")
    expect(page.get_by_text("At 0% the patient gets no cue")).to_be_visible()
    page.get_by_label("Vibration: 0%").fill("55")
    press(page, "Lend")
    expect(page.get_by_text("is ready for Demo patient 1, with the vibration at 55%")).to_be_visible()
    assert page.request.get(f"/api/devices/{device}").json()["settings"]["leg"] == "right"

    page.get_by_text("Use a sensor").click()
    page.get_by_role("link", name="Record a walk").click()
    expect(page.locator("[name=patient_id]")).to_have_value(str(patient))
    fill_in(page, {"Duration": "600"})
    press(page, "Start recording")
    expect(page.locator("#remaining")).to_have_text(re.compile(r"^5([0-8]\d|9[0-8]) s$"))
    page.reload()
    expect(page.locator("#remaining")).to_have_text(re.compile(r"^[45]\d\d s$"))
    expect(page.locator("html")).to_have_class("busy")
    press(page, "End the walk now")
    expect(page.locator("#title")).to_contain_text("Demo patient 1")

    page.get_by_role("link", name="Demo patient 1").click()
    press(page, "Given back")
    expect(page.get_by_text("Has no device on loan.")).to_be_visible()


@pytest.mark.usefixtures("undrawn_charts")
def test_browser_calibration_says_what_is_wrong(page, site):
    page.goto(f"/devices/{paired(site, 'Simulated robotic walker')}")
    press(page, "Set the zero")
    expect(page.get_by_text("Set the zero: done.")).to_be_visible()
    fill_in(page, {"Degrees": "5"})
    press(page, "Set the angle")
    expect(page.get_by_role("alert")).to_contain_text("20 to 150 degrees")


@pytest.mark.usefixtures("undrawn_charts")
def test_browser_dropped_files_are_imported_once_and_asked_about(page, site, tmp_path):
    for number in range(60):
        new_patient(site, f"Demo patient {number}")
    page.goto("/import")
    expect(page.get_by_label("Search by name")).to_be_visible()
    (tmp_path / "walks/monday").mkdir(parents=True)
    (tmp_path / "walks/monday/walk.csv").write_bytes(csv_bytes(walk()))
    (tmp_path / "walks/notes.md").write_text("no, numbers\nat, all", encoding="utf-8")
    outcomes = {"walks/notes.md": "notes.md", "walks": "walks/monday/walk.csv", "walks/monday/walk.csv": "here already"}
    for path, said in outcomes.items():
        drop(page, tmp_path / path)
        expect(page.locator("#imported > div > div").first).to_contain_text(said)
    expect(page.locator("#imported .notice.bad")).to_have_count(1)

    page.locator("a.main").first.click()
    expect(page.get_by_text("Whose session is this?")).to_be_visible()
    press(page, "Choose the patient")
    fill_in(page, {"Search by name": "patient 59"})
    expect(page.get_by_role("dialog").locator("option:checked")).to_have_text("Demo patient 59")
    press(page, "Save")
    expect(page.locator("#title")).to_contain_text("Demo patient 59")
    press(page, "Give the time")
    fill_in(page, {"Started": "2025-03-03T10:30"})
    press(page, "Save")
    expect(page.locator("#title")).to_contain_text("3 Mar 2025, 10:30")
    fill_in(page, {"Distance (m)": "20"})
    press(page, "Add")
    expect(page.locator("#figures tr", has_text="How far the patient walked")).to_contain_text("20.00")
    expect(page.locator(".tile h2").first).to_have_text("Speed")


@pytest.mark.usefixtures("undrawn_charts")
def test_browser_bin_restores_and_erases(chromium, site, actors):
    patient = new_patient(site)
    with running(site) as address, visiting(chromium, address, site, actors["administrator"]) as page:
        for last_step, status in (("Restore", 200), ("Erase", 404)):
            page.goto(f"/patients/{patient}")
            page.get_by_text("More", exact=True).click()
            press(page, "Move to the bin")
            press(page.get_by_role("dialog"), "Move to the bin")
            page.get_by_role("link", name="Open the bin").click()
            press(page, last_step)
            if last_step == "Erase":
                press(page, "Erase for good")
            expect(page.get_by_text("The bin is empty.")).to_be_visible()
            assert page.request.get(f"/patients/{patient}").status == status
