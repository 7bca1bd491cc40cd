import pytest
from playwright.sync_api import expect

from tests.support.browser import fill_in, press, settled
from tests.support.pages import new_patient

pytestmark = pytest.mark.usefixtures("undrawn_charts")


def test_browser_a_counted_distance_follows_its_course_and_is_not_dropped_unasked(page, site):
    page.goto(f"/patients/{new_patient(site)}/test")
    settled(page)
    kind, distance = page.locator("[name=kind]"), page.locator("[name=distance_m]")
    kind.select_option("2min")
    page.evaluate("() => { window.nowMs = 1e6; performance.now = () => nowMs; }")

    def walk_one_length(start):
        press(page, start)
        expect(page.locator("#remaining")).to_have_text("3")
        page.evaluate("nowMs += 3000")
        expect(page.locator("#remaining")).to_have_text("2:00")
        page.evaluate("nowMs += 60000")
        press(page, "One more length")
        page.evaluate("nowMs += 60000")
        expect(page.locator("#stage")).to_have_text("Stop. Measure the last part")

    walk_one_length("Start")
    fill_in(page, {"Last part": "4"})
    expect(distance).to_have_value("19.2")
    page.locator("#other-conditions").click()
    page.locator("[name=course_m]").fill("10")
    expect(distance).to_have_value("14")
    walk_one_length("Start again")
    expect(distance).to_have_value("10")

    for answer, chosen, walked in (("Cancel", "2min", "10"), ("Drop it", "6min", "")):
        kind.select_option("6min")
        page.get_by_role("dialog").get_by_role("button", name=answer).click()
        expect(kind).to_have_value(chosen)
        expect(distance).to_have_value(walked)
