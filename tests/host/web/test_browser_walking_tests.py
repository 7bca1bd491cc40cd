from datetime import datetime, timedelta

from playwright.sync_api import expect
from pypdf import PdfReader

from gaithost.clinic.accounts.audit import COMMAND_LINE
from gaithost.clinic.equipment import board_care
from tests.support.browser import counting_clicks, downloaded, fill_in, press, settled
from tests.support.pages import new_patient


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
    press(page, "Edit for the report")
    summary = page.locator("#summary-dialog textarea")
    summary.fill(f"{summary.input_value()}\nShe now walks to the shop.")
    press(page, "Save")
    expect(page.locator("#edited")).to_be_visible()

    first = " ".join(PdfReader(downloaded(page, "Progress PDF").path()).pages[0].extract_text().split())
    told = ("10-metre walk: 0.60 m/s", "a real gain, large enough to matter", "walks to the shop", "Hosoi", "Goals")
    places = [first.index(words) for words in told]
    assert places == sorted(places)


def test_browser_one_press_counts_lengths_and_records_the_walk(page, site):
    [address] = [board.address for board in site.boards.find().boards if board.label == "Simulated ankle cue"]
    device = board_care.pair(site.boards, COMMAND_LINE, board_care.Pairing(address=address)).id
    page.goto(f"/patients/{new_patient(site)}/test")
    page.locator("[name=kind]").select_option("2min")
    page.locator("[name=device_id]").select_option(str(device))
    hold_the_clock(page)
    count_down(page, "Start")
    expect(page.locator("#remaining")).to_have_text("2:00")
    for _ in range(6):
        let_pass(page, 15)
        press(page, "One more length")
    press(page, "One less")
    let_pass(page, 30)
    fill_in(page, {"Last part": "4"})
    press(page, "Save the test")
    page.get_by_text("Every test").click()
    expect(page.locator("#test-list")).to_contain_text("80 m")
    page.locator("#test-list a").click()
    expect(page.locator("#facts")).to_contain_text("fast pace")
