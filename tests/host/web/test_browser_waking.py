import threading

import pytest
from playwright.sync_api import expect

from gaithost.clinic.accounts.audit import COMMAND_LINE
from gaithost.clinic.equipment import board_care
from gaithost.devices.waking import ask_to_wake
from tests.support.browser import press, settled

pytestmark = pytest.mark.usefixtures("undrawn_charts")


def test_browser_says_how_to_wake_a_device_for_as_long_as_it_is_waited_for(page, site, monkeypatch):
    [address] = [board.address for board in site.boards.find().boards if "ankle cue" in board.label]
    board_care.pair(site.boards, COMMAND_LINE, board_care.Pairing(address=address, name="Cue 3"))
    woken, open_at = threading.Event(), site.boards.open_at

    def open_when_woken(*arguments):
        ask_to_wake.get()()
        assert woken.wait(120)
        return open_at(*arguments)

    monkeypatch.setattr(site.boards, "open_at", open_when_woken)
    page.goto("/devices")
    press(page, "Download")
    expect(page.locator("#toasts")).to_contain_text("Waiting for Cue 3. To wake it, turn it upside down")
    woken.set()
    settled(page)
    expect(page.locator("#toasts")).to_be_empty()
    expect(page.locator(".device")).to_contain_text("Downloaded")
