import pytest
from starlette.responses import Response

from gaithost.demo.clinic import simulated_boards
from gaithost.web.pages.assets import Assets
from tests.support.browser import started_chromium, visiting
from tests.support.clinic import add_users, api_client, make_app, make_site, running, use_quick_hashes


@pytest.fixture
def site(tmp_path, monkeypatch):
    """An empty clinic with the demo's simulated boards in reach."""
    use_quick_hashes(monkeypatch)
    with simulated_boards(walk_s=15.0) as boards:
        made = make_site(tmp_path, boards)
        yield made
        made.jobs.close()
        made.database.close()


@pytest.fixture
def app(site):
    return make_app(site)


@pytest.fixture
def actors(site):
    return add_users(site.database)


@pytest.fixture
def client(app, actors):
    """Logged in as a therapist."""
    with api_client(app, actors["therapist"]) as started:
        yield started


@pytest.fixture(scope="module")
def chromium():
    """For one module only: while playwright runs, its event loop is in the way of asyncio tests."""
    with started_chromium() as browser:
        yield browser


@pytest.fixture
def page(chromium, site, actors):
    """A tab on a real server, logged in as a therapist."""
    with running(site) as address, visiting(chromium, address, site, actors["therapist"]) as tab:
        yield tab


@pytest.fixture
def undrawn_charts(monkeypatch):
    """For tests that only pass by charts, as plotly costs seconds a page. The accessibility tour draws them all."""
    get_response = Assets.get_response

    async def without_plotly(assets, path, scope):
        if path != "plotly.min.js":
            return await get_response(assets, path, scope)
        return Response(
            "window.Plotly = { react(plot) { plot.on = () => {} }, purge() {} }", media_type="text/javascript"
        )

    monkeypatch.setattr(Assets, "get_response", without_plotly)
