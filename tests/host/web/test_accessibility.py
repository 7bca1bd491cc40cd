"""axe-core on every page: in the light theme on a laptop's screen, and in the dark theme on a phone's."""

import re
from contextlib import ExitStack
from importlib.resources import files
from pathlib import Path

import pytest
from fastapi.routing import iter_route_contexts
from playwright.sync_api import expect

from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.records.classification import import_model
from gaithost.demo import clinic as demo
from gaithost.web.site import Site
from tests.support.browser import fill_in, press, settled, visiting
from tests.support.clinic import PASSWORD, running, use_quick_hashes
from tests.support.tour import STOPS, api, arrived, furnish

AXE = files("axe_playwright_python").joinpath("axe.min.js").read_text(encoding="utf-8")
VIEWS = {"light": {"width": 1280, "height": 900}, "dark": {"width": 390, "height": 844}}
TABLET = {"width": 768, "height": 1024}
MODEL = Path(__file__).parents[2] / "stored/version1.gaitmodel"
NOT_PAGES = {"/", "/manual", "/manual/images/{name}", "/openapi.json", "/static"}  # Redirections and files.

# All of axe's usual rules, and two that it leaves off. Each dialog is opened in turn, unless one is open already.
_FAULTS = """async () => {
  const rules = { "label-content-name-mismatch": { enabled: true }, "target-size": { enabled: true } };
  const faults = [];
  async function check(part) {
    const { violations } = await axe.run(part, { rules, resultTypes: ["violations"] });
    for (const { id, nodes } of violations) {
      faults.push(...nodes.slice(0, 3).map((node) => `${id}: ${node.target}: ${node.failureSummary}`));
    }
    if (part.scrollWidth > part.clientWidth) faults.push(`The dialog ${part.id} scrolls sideways`);
  }
  const open = document.querySelector("dialog[open]");
  await check(open ?? document);
  for (const dialog of open ? [] : document.querySelectorAll("dialog")) {
    const key = document.documentElement.dataset.theme + dialog.outerHTML;
    if (sessionStorage[key]) continue; // The very same dialog was on an earlier page.
    sessionStorage[key] = "checked";
    dialog.showModal();
    await check(dialog);
    dialog.close();
  }
  return faults;
}"""
_OVERFLOWS = """() => {
  const { scrollWidth, clientWidth } = document.documentElement;
  const faults = scrollWidth > clientWidth ? ["The page scrolls sideways"] : [];
  for (const menu of document.querySelectorAll("details.menu")) {
    const wasOpen = menu.open;
    menu.open = true;
    const { left, right } = menu.lastElementChild.getBoundingClientRect();
    if (left < 0 || right > innerWidth) faults.push("A menu opens beyond the screen's edge");
    menu.open = wasOpen;
  }
  return faults;
}"""
_UNFOLD = "for (const fold of document.querySelectorAll('details:not(.menu)')) fold.open = true"
# A chart is one labelled picture, whose thousands of shapes take most of axe's time. Only some stops keep them.
_EMPTY_CHARTS = """for (const plot of document.querySelectorAll('.plot')) Plotly.purge(plot);
  if (window.Plotly) Plotly.react = (plot) => (plot.on = () => {}); null"""
WITH_CHARTS_DRAWN = ("ankle-session",)
_DRAWN = "new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)))"


def faults_of(page, charts_drawn=False):
    page.evaluate(AXE)
    page.evaluate(_UNFOLD)
    page.evaluate(_DRAWN)
    settled(page)
    if not charts_drawn:
        page.evaluate(_EMPTY_CHARTS)
    faults = []
    for theme, size in VIEWS.items():
        page.set_viewport_size(size)
        page.emulate_media(color_scheme=theme)
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
        page.evaluate(_DRAWN)
        settled(page)
        faults += [f"{theme}: {fault}" for fault in page.evaluate(_FAULTS) + page.evaluate(_OVERFLOWS)]
    page.evaluate(_EMPTY_CHARTS)
    page.set_viewport_size(TABLET)
    faults += [f"tablet: {fault}" for fault in page.evaluate(_OVERFLOWS)]
    page.set_viewport_size(VIEWS["light"])
    page.emulate_media(color_scheme="light")
    return faults


@pytest.fixture(scope="module")
def toured(chromium, tmp_path_factory):
    """The demo clinic: a tab by whether it is logged in, and the ids for the stops."""
    with ExitStack() as stack:
        monkeypatch = stack.enter_context(pytest.MonkeyPatch.context())
        use_quick_hashes(monkeypatch)
        monkeypatch.setattr(demo, "_add_model", lambda *_: None)  # A stored model spares the training.
        folder = tmp_path_factory.mktemp("demo")
        clinic = stack.enter_context(demo.demo_clinic(folder))
        site = Site(clinic.database, clinic.boards, folder, demo_login=clinic.login)
        address = stack.enter_context(running(site))
        users = {True: Actor(1, "demo", "administrator"), False: None}
        import_model(clinic.database, users[True], "Stored model", MODEL.read_bytes())
        tabs = {key: stack.enter_context(visiting(chromium, address, site, user)) for key, user in users.items()}
        ids = furnish(tabs[True])
        api(tabs[True], f"/patients/{ids['legs_patient']}", {"name": "Demo patient " + "W" * 60}, "PATCH")
        yield tabs, ids


@pytest.mark.parametrize("name", STOPS)
def test_accessibility_of_every_page(toured, name):
    tabs, ids = toured
    page = tabs[STOPS[name].logged_in]
    with arrived(page, STOPS[name], ids):
        expect(page.locator(".toast.bad")).to_have_count(0)
        assert (page.title() == "Problem · gaithost") == (name == "no-such-page")
        assert not (faults := faults_of(page, name in WITH_CHARTS_DRAWN)), "\n".join(faults)


def test_accessibility_tour_leaves_out_no_page(app):
    pages = {route.path for route in iter_route_contexts(app.routes) if not route.path.startswith("/api/")} - NOT_PAGES
    visited = [stop.address.partition("?")[0] for stop in STOPS.values()]
    missed = [path for path in pages if not any(re.fullmatch(re.sub(r"{\w+}", "[^/]+", path), at) for at in visited)]
    assert len(pages) > 20 and not missed


def test_accessibility_of_the_first_run_and_the_empty_clinic(chromium, site):
    with running(site) as address, visiting(chromium, address) as page:
        page.goto("/")
        fill_in(page, {"Your name": "Demo therapist", "User name": "first", "Password": PASSWORD, "Repeat": "other"})
        expect(page.get_by_role("alert")).to_contain_text("differ")
        assert faults_of(page) == []
        fill_in(page, {"Repeat": PASSWORD})
        press(page, "Create the account")
        expect(page.locator("#first-steps")).to_be_visible()
        assert faults_of(page) == []


def test_accessibility_check_finds_what_is_wrong(page):
    page.goto("/bin")
    page.locator("h1").evaluate("heading => Object.assign(heading.style, { color: '#26313d', width: '400px' })")
    found = [fault.split(": ")[:2] for fault in faults_of(page)]
    assert found == [["dark", "color-contrast"], ["dark", "The page scrolls sideways"]]
