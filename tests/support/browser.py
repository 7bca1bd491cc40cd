"""Real Chromium, driven by playwright. A script error or a request to another host fails the test."""

import re
import shutil
from contextlib import contextmanager
from unittest.mock import patch

import pytest
from playwright.sync_api import expect, sync_playwright

from gaithost.clinic.accounts import logins
from gaithost.live import display

PATIENCE_MS = 90_000
# The headless shell is the same engine without the browser's windows, which cost seconds for each test.
_PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
# Emulating a graphics card, and collecting garbage in a small heap, only take processor time from the other tests.
_FLAGS = ["--disable-gpu", "--disable-software-rasterizer", "--js-flags=--min-semi-space-size=64"]


@contextmanager
def started_chromium():
    program = next(filter(None, map(shutil.which, _PROGRAMS)), None)
    if program is None:
        pytest.skip("Chromium is absent: install it so that `chromium` is on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    # Drawing every frame of a live view would take a whole core from the other tests.
    with sync_playwright() as playwright, patch.object(display, "_FRAME_S", 0.15):
        browser = playwright.chromium.launch(executable_path=program, args=_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def visiting(chromium, address, site=None, actor=None, **options):
    """A tab on the server at `address`, logged in as `actor` if one is given. `options` go to `new_context`."""
    usual = {"viewport": {"width": 1280, "height": 900}, "locale": "en-GB", "reduced_motion": "reduce"}
    context = chromium.new_context(base_url=address, **usual | options)
    context.set_default_timeout(PATIENCE_MS)
    if actor:
        secret = logins.start_login(site.database, actor)
        context.add_cookies([{"name": site.cookie_name, "value": secret, "url": address}])
    page, faults = context.new_page(), []
    own = (address, "data:", "blob:")
    page.on("pageerror", lambda error: faults.append(error.stack or error.message))
    page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    try:
        yield page
    finally:
        context.close()
        assert not faults


def settled(page):
    """Waits until the logo has stopped turning."""
    page.wait_for_load_state()
    expect(page.locator("html.busy")).to_have_count(0)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def fill_in(page, values):
    """Each visible field whose label starts with the key."""
    for label, value in values.items():
        page.get_by_label(re.compile(rf"^\s*{re.escape(label)}")).locator("visible=true").fill(value)


def downloaded(page, button, within=None):
    with page.expect_download() as download:
        press(within or page, button)
    return download.value


def counting_clicks(page):
    """Gives a function that tells how often the user has clicked since, on this page and those that follow."""
    counting = "addEventListener('click', (event) => event.isTrusted && sessionStorage.clicks++, true)"
    page.add_init_script(counting)
    page.evaluate(f"sessionStorage.clicks = 0; {counting}")
    return lambda: int(page.evaluate("sessionStorage.clicks"))
