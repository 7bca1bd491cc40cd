"""A session's page, for each instrument."""

import re

from playwright.sync_api import expect

from gaithost.simulation import legs, plates
from tests.support.browser import downloaded, fill_in, press
from tests.support.pages import new_patient, new_session


def test_browser_signal_zooms_and_a_part_is_left_out(page, site):
    session = new_session(site, new_patient(site), "hips", duration_s=120.0)
    raw = page.request.get(f"/api/sessions/{session}/recording.csv").body()
    page.goto(f"/sessions/{session}")
    chart, steps = (
        page.locator("[data-chart=signal]"),
        page.locator("#figures tr", has_text="legs together").locator("td").nth(1),
    )
    page.get_by_text("All figures").click()
    all_steps = steps.inner_text()
    expect(page.locator("#symmetry")).to_contain_text("Range of motion")

    expect(chart.locator(".point").first).to_be_visible()
    page.get_by_label("Event labels").uncheck()
    expect(chart.locator(".point")).to_have_count(0)

    box = chart.locator(".nsewdrag").first.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 4, box["y"] + 40)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 40, steps=3)
    with page.expect_response(re.compile(r"charts/signal\?start_s=")):
        page.mouse.up()
    start_s, end_s = (float(page.get_by_label(f"{edge}, in seconds").input_value()) for edge in ("From", "To"))
    assert abs(start_s - 30) < 1 and abs(end_s - 60) < 1
    assert downloaded(page, "PNG", chart).path().read_bytes().startswith(b"\x89PNG")

    press(page, "Leave this part out")
    expect(steps).not_to_have_text(all_steps)
    assert 0.6 < int(steps.inner_text()) / int(all_steps) < 0.8
    expect(chart).to_contain_text("Not analysed")
    press(page, "Put back")
    expect(steps).to_have_text(all_steps)
    expect(chart).not_to_contain_text("Not analysed")

    press(page, "Analyse only this part")
    expect(page.get_by_text("Choose a part first")).to_be_visible()
    fill_in(page, {"From, in seconds": "10", "To, in seconds": "40"})
    press(page, "Analyse only this part")
    expect(page.get_by_text("Only 10 to 40 s is analysed.")).to_be_visible()
    assert int(steps.inner_text()) < 0.3 * int(all_steps)
    assert page.request.get(f"/api/sessions/{session}/recording.csv").body() == raw


def test_browser_walker_steps_take_comments_and_markup_stays_text(page, site):
    markup = '<img src=x onerror="throw 1"></script> {{ 7 * 7 }} 患者'
    session = new_session(site, new_patient(site, markup), "walker", duration_s=30.0, notes=markup, place=markup)
    page.goto(f"/sessions/{session}")
    steps = page.request.get(f"/api/sessions/{session}/steps").json()
    expect(page.locator("#steps tbody tr")).to_have_count(len(steps))
    press(page, "Comment on step 2")
    page.keyboard.type(markup)
    page.keyboard.press("Enter")
    for place in ("#steps tbody tr:nth-child(2)", "#comments", "#notes", "#title", "#facts"):
        expect(page.locator(place)).to_contain_text(markup)
    expect(page.locator("main img")).to_have_count(0)

    page.get_by_label("Only bad steps").check()
    expect(page.locator("#steps tbody tr")).to_have_count(sum(step["quality"] != "good" for step in steps))
    press(page, "Remove")
    press(page.get_by_role("dialog"), "Remove")
    expect(page.locator("#comments")).not_to_contain_text(markup)

    page.get_by_text("More", exact=True).click()
    press(page, "Analysis settings")
    fill_in(page, {"Frame weight": "heavy"})
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("“Frame weight (kg)” cannot be 'heavy'")


def test_browser_plates_show_instructions_and_the_chosen_cycles(page, site):
    session = new_session(site, new_patient(site), recording=plates.generate(40.0, recovery=0.0))
    page.goto(f"/sessions/{session}")
    expect(page.locator("#left-instructions")).to_contain_text("Push harder")
    expect(page.locator("#indicators")).to_contain_text("more force on the right")
    expect(page.locator("#headline")).to_contain_text("more force on the right")
    page.get_by_text("More charts").click()
    for chart in ("gaitogram", "forces", "synchronised", "consistency"):
        expect(page.locator(f"[data-chart={chart}] .js-line").first).to_be_attached()
    expect(page.locator("#figures")).to_contain_text("Set by the machine")
    fill_in(page, {"First cycle": "3", "Last cycle": "7"})
    press(page, "Show")
    expect(page.locator("#cycle-count")).to_contain_text("of 5 of the")


def test_browser_legs_are_labelled_trained_on_and_classified(page, site):
    def walk_of(gait, person, **details):
        recording = legs.generate(20.0, gait=gait, person=person)
        return new_session(site, new_patient(site, f"Demo patient {person}"), recording=recording, **details)

    walk_of("normal", 1, gait_label="normal")
    unlabelled, unseen = walk_of("hemiplegic_left", 2), walk_of("hemiplegic_left", 3)
    page.goto(f"/sessions/{unlabelled}")
    expect(page.locator("#classification")).to_contain_text("There is no model yet")
    fill_in(page, {"Your own label": "hemiplegic_left"})
    press(page, "Save the label")
    expect(page.get_by_text("The label is saved.")).to_be_visible()

    page.locator("main").get_by_role("link", name="Gait types").click()
    expect(page.locator("#label-counts")).to_contain_text("Hemiplegic left: 1 walk, 1 patient")
    press(page, "Train a model")
    press(page, "Train")
    expect(page.locator("#models")).to_contain_text("in use")

    page.goto(f"/sessions/{unseen}")
    expect(page.locator(".shares bdi").first).to_have_text("Hemiplegic left")
    expect(page.locator("#classification")).to_contain_text("not a diagnosis")
