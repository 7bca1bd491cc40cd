"""The therapist says where a leg sensor was worn."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import press
from tests.support.pages import new_patient, new_session

pytestmark = pytest.mark.usefixtures("undrawn_charts")


def test_browser_placement_is_overridden_and_given_back_to_the_signal(page, site):
    page.goto(f"/sessions/{new_session(site, new_patient(site), 'ankle', duration_s=20.0)}")
    warning = page.get_by_text("seems to sit above the knee")
    for choice, warnings in (("The thigh", 1), ("As the signal shows", 0)):
        press(page, "Edit details")
        page.get_by_label("Sensor worn on").select_option(label=choice)
        press(page, "Save")
        expect(page.locator("#details-dialog")).to_be_hidden()
        expect(warning).to_have_count(warnings)
