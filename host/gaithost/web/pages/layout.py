"""Renders a template inside the layout that all pages share."""

from pathlib import Path
from typing import Any

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

import gaithost
from gaithost.clinic.accounts.passwords import SHORTEST
from gaithost.clinic.accounts.users import Preferences, UserView, get_user
from gaithost.instruments import INSTRUMENTS
from gaithost.outcomes.conditions import TITLES, WORDS
from gaithost.outcomes.goals import AIMS
from gaithost.outcomes.thresholds import GROUPS
from gaithost.web.site import Site

_templates = Environment(
    loader=FileSystemLoader(Path(__file__).parents[1] / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.policies["json.dumps_kwargs"] = {}  # Keeps the order of keys.
_TITLES = {name: instrument.title for name, instrument in INSTRUMENTS.items()}
_templates.globals.update(
    version=gaithost.__version__,
    instruments=INSTRUMENTS,
    titles=_TITLES,
    usual=Preferences(),
    condition_titles=TITLES,
    condition_words=WORDS,
    groups=GROUPS,
    aims=AIMS,
    shortest_password=SHORTEST,
)


def render(request: Request, template: str, **given: Any) -> HTMLResponse:
    """Reads the database. What is given reaches the template, and its script as `page.given`, so it must be JSON."""
    actor, site = request.state.actor, request.app.state.site
    return _page(request, template, get_user(site.database, actor.id) if actor else None, given)


def render_problem(request: Request, status: int, sentence: str) -> HTMLResponse:
    """Without the database, which may be what has failed."""
    return _page(request, "problem.html", None, {"status": status, "sentence": sentence}, status)


def _page(
    request: Request, template: str, user: UserView | None, given: dict[str, Any], status: int = 200
) -> HTMLResponse:
    site: Site = request.app.state.site
    preferences = user.preferences if user else Preferences()
    for_script = {
        "csrfToken": getattr(request.state, "csrf_token", None),
        "user": user and {"id": user.id, "name": user.name, "role": user.role},
        "preferences": preferences.model_dump(),
        "instruments": _TITLES,
        "given": given,
    }
    html = _templates.get_template(template).render(
        user=user,
        preferences=preferences,
        path=request.url.path,
        is_demo=site.demo_login is not None,
        may_quit=not site.exposure.is_https,
        for_script=for_script,
        **given,
    )
    return HTMLResponse(html, status)
