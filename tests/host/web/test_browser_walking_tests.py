from datetime import datetime, timedelta

import numpy as np
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from gaithost.clinic.accounts.audit import COMMAND_LINE
from gaithost.clinic.equipment import board_care
from gaithost.recording import BoardRecord, Recording
from gaithost.simulation import ankle
from tests.support.browser import counting_clicks, downloaded, fill_in, press, settled
from tests.support.pages import FIRST_DAY, new_patient, new_session


def hold_the_clock(page):
    """The stopwatch then shows exactly the time that the test lets pass."""
    settled(page)
    expect(page.locator("#stage")).to_have_text("Ready")
    page.evaluate("() => { window.nowMs = 1e6; performance.now = () => nowMs; }")


def let_pass(page, seconds):
    page.evaluate("seconds => { nowMs += 1000 * seconds; }", seconds)


def count_down(page, start):
    press(page, start)
    expect(page.locator("#remaining")).to_have_text("3")
    let_pass(page, 3)


@pytest.mark.usefixtures("undrawn_charts")
def test_browser_from_a_new_patient_through_two_visits_to_the_report(page):
    page.goto("/patients")
    press(page, "Add a patient")
    fill_in(page, {"Name": "Demo patient 1", "Birth year": "1950"})
    page.get_by_label("Sex").select_option("Female")
    page.get_by_label("Kind of patient").select_option("Stroke, subacute")
    press(page, "Save")

    page.get_by_role("link", name="Walking test").click()
    expect(page.locator("#stage")).to_have_text("Ready")
    page.get_by_label("Walking aid").select_option("A stick")
    earlier = f"{datetime.now() - timedelta(days=14):%Y-%m-%dT%H:%M}"
    fill_in(page, {"Trial 1": "14", "Trial 2": "16", "When": earlier})
    press(page, "Save the test")
    expect(page.locator("#tests")).to_contain_text("0.40")

    clicks = counting_clicks(page)
    page.get_by_role("link", name="Walking test").click()
    expect(page.get_by_label("Walking aid")).to_have_value("stick")
    hold_the_clock(page)
    for trial, seconds in ((1, 9.5), (2, 10.5)):
        count_down(page, f"Start trial {trial}")
        press(page, "Start the watch at the first mark")
        let_pass(page, seconds)
        press(page, "Stop the watch")
    press(page, "Save the test")
    expect(page.locator("#tests .latest")).to_contain_text("+0.20 m/s since the last visit")
    expect(page.locator("#tests .latest .tag")).to_have_text("real gain")
    assert clicks() <= 8

    page.locator("#summary").get_by_role("button", name="Set a goal").click()
    page.locator("[name=measure]").select_option("10m")
    fill_in(page, {"Target": "0.8", "By": f"{datetime.now() + timedelta(days=30):%Y-%m-%d}"})
    press(page, "Save")
    expect(page.locator("#tests .legend")).to_contain_text("Goal: 0.80")
    expect(page.locator("#goals")).to_contain_text("0.80 m/s")  # An edit of the older summary would be refused.
    press(page, "Edit for the report")
    summary = page.locator("#summary-dialog textarea")
    summary.fill(f"{summary.input_value()}\nShe now walks to the shop.")
    press(page, "Save")
    expect(page.locator("#edited")).to_be_visible()

    first = " ".join(PdfReader(downloaded(page, "Progress PDF").path()).pages[0].extract_text().split())
    told = ("10-metre walk: 0.60 m/s", "a real gain, large enough to matter", "walks to the shop", "Hosoi", "Goals")
    places = [first.index(words) for words in told]
    assert places == sorted(places)


@pytest.mark.usefixtures("undrawn_charts")
def test_browser_one_press_counts_lengths_and_records_the_walk_and_a_reload_loses_neither(page, site):
    [address] = [board.address for board in site.boards.find().boards if board.label == "Simulated ankle cue"]
    device = board_care.pair(site.boards, COMMAND_LINE, board_care.Pairing(address=address)).id
    own, others = (f"/patients/{new_patient(site, f'Demo patient {number}')}/test" for number in (1, 2))
    page.goto(own)
    page.locator("[name=device_id]").select_option(str(device))
    hold_the_clock(page)
    fill_in(page, {"Trial 1": "14"})
    page.get_by_label("Walking aid").select_option("A stick")
    count_down(page, "Start trial 2")
    press(page, "Start the watch at the first mark")

    page.goto(others)
    expect(page.locator("#earlier")).to_contain_text("is still running on Ankle cue")
    expect(page.get_by_label("Trial 1")).to_have_value("")
    page.goto(own)
    expect(page.locator("#earlier")).to_contain_text("That trial has no result")
    expect(page.get_by_label("Trial 1")).to_have_value("14")
    expect(page.get_by_label("Walking aid")).to_have_value("stick")
    settled(page)
    assert not site.jobs.running()

    page.locator("[name=kind]").select_option("2min")
    press(page.get_by_role("dialog"), "Drop it")
    hold_the_clock(page)
    count_down(page, "Start")
    expect(page.locator("#remaining")).to_have_text("2:00")
    for _ in range(6):
        let_pass(page, 15)
        press(page, "One more length")
    page.reload()
    expect(page.locator("#earlier")).to_contain_text("The watch ran on")
    expect(page.locator("#lengths")).to_have_text("6 × the course")
    press(page, "One less")
    page.evaluate("() => { const endMs = performance.now() + 30e3; performance.now = () => endMs; }")
    fill_in(page, {"Last part": "4"})
    page.reload()
    press(page, "Save the test")
    page.get_by_text("Every test").click()
    expect(page.locator("#test-list")).to_contain_text("80 m")
    expect(page.locator("#sessions")).to_contain_text("left out of progress")
    page.locator("#test-list a").click()
    expect(page.locator("#facts")).to_contain_text("fast pace")
    page.goto(own)
    expect(page.locator("#stage")).to_have_text("Ready")
    expect(page.locator("#earlier")).to_be_empty()


def test_browser_labels_figures_and_a_day_at_home_are_told_in_plain_words(page, site):
    patient = new_patient(site)
    labelled = new_session(site, patient, "legs", duration_s=10.0, gait_label="hemiplegic_left")
    day = Recording("ankle", np.empty(0), {}, board=BoardRecord(7200.0, ankle.simulate(10.0).events))
    day_id = new_session(site, patient, seed=1, recording=day)

    page.goto("/gait-types")
    expect(page.get_by_label("Label")).to_have_value("Hemiplegic left")
    with page.expect_response(f"**/api/sessions/{labelled}") as answer:
        page.get_by_label("Label").fill("Very slow")
        page.keyboard.press("Tab")
    assert answer.value.json()["gait_label"] == "very_slow"

    page.goto("/sessions")
    expect(page.get_by_text("Steps of both legs in a minute of walking.")).to_be_visible()

    page.goto(f"/sessions/{day_id}")
    start = (FIRST_DAY + timedelta(weeks=1)).astimezone()
    expect(page.locator(".plot .xtick", has_text=f"{start + timedelta(hours=1):%H:%M}").first).to_be_visible()
    page.get_by_label("From", exact=True).fill(f"{start + timedelta(hours=1):%Y-%m-%dT%H:%M}")
    with page.expect_response(f"**/api/sessions/{day_id}") as answer:
        press(page, "Leave this part out")
    assert answer.value.json()["options"]["exclude"] == [[3600, 7200]]
    expect(page.locator("#warnings")).to_contain_text(f"{start + timedelta(hours=2):%H:%M:%S} is left out.")
    press(page, "Add a comment")
    fill_in(page.get_by_role("dialog"), {"At": f"{start + timedelta(minutes=5):%Y-%m-%dT%H:%M}", "Comment": "Rested"})
    with page.expect_response(lambda response: response.request.method == "POST") as answer:
        page.keyboard.press("Enter")
    assert answer.value.json()["time_s"] == 300
