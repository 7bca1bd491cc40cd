"""Walks every route. One that is not listed here has to be for therapists and administrators alone."""

import re

import pytest
from fastapi.routing import iter_route_contexts
from starlette.routing import Mount, WebSocketRoute
from starlette.websockets import WebSocketDisconnect

from tests.support.clinic import ROLES, api_client, ok

OPEN = (r"/login|/register|/static/.*", r"/openapi\.json", r"/api/auth/(state|setup|register|check|login|token)")
ALLOWED = {
    r"/api/research/signals\.zip": ("administrator",),
    r"/|/account|/manual.*|/api/me(/.*)?|/api/instruments|/api/auth/(logout|password)": ROLES,
    r"(/api)?/letterhead.*": ("administrator",),
    r"/research|/api/research/.*": ("researcher", "administrator"),
    r"(/api)?/backups.*|/users|/audit|/api/users.*|/api/audit|/api/bin/\{kind\}/\{item_id\}": ("administrator",),
}
SAMPLE_VALUES = {"kind": "patients", "suffix": "csv", "name": "progress"}


def every_route(app):
    found = set()
    for route in iter_route_contexts(app.routes):
        inner = route.original_route
        methods = ["WEBSOCKET"] if isinstance(inner, WebSocketRoute) else getattr(inner, "methods", None) or ["GET"]
        found |= {(method, route.path + "/{path}" * isinstance(inner, Mount)) for method in methods}
    return sorted(found, key=lambda route: ("logout" in route[1], route))


def guarded_routes(app):
    return [route for route in every_route(app) if not any(re.fullmatch(path, route[1]) for path in OPEN)]


def status_of(client, method, path):
    """For a WebSocket, 403 if it is refused. A page's redirection to the login counts as 401."""
    url = re.sub(r"\{(\w+)[^}]*\}", lambda match: SAMPLE_VALUES.get(match[1], "999"), path)
    if method == "WEBSOCKET":
        try:
            with client.websocket_connect(f"ws://localhost{url}", headers={"Origin": "http://localhost"}):
                return 101
        except WebSocketDisconnect as refusal:
            return getattr(refusal, "status_code", None) or (403 if refusal.code == 1008 else 101)
    response = client.request(method, url, follow_redirects=False)
    return 401 if response.headers.get("location", "").startswith("/login") else response.status_code


def test_the_walk_sees_every_route_that_openapi_describes(app):
    schema = ok(api_client(app).get("/openapi.json"))
    described = {(method.upper(), path) for path, methods in schema["paths"].items() for method in methods}
    assert len(described) > 70 and described <= set(every_route(app))
    assert not re.search(r"https?://", str(schema))


def test_no_route_answers_without_a_login(app, actors):
    stranger, stale = api_client(app), api_client(app, actors["administrator"])
    cookies = dict(stale.cookies)
    ok(stale.post("/api/auth/logout"))
    stale.cookies.update(cookies)
    stale_token = api_client(app)
    stale_token.headers["Authorization"] = "Bearer nothing"
    for method, path in guarded_routes(app):
        statuses = {status_of(client, method, path) for client in (stranger, stale, stale_token)}
        assert statuses == {403 if method == "WEBSOCKET" else 401}, (method, path)


@pytest.mark.parametrize("role", ROLES)
def test_no_route_answers_beyond_its_role(app, actors, role):
    with api_client(app, actors[role]) as client:
        for method, path in guarded_routes(app):
            listed = (roles for pattern, roles in ALLOWED.items() if re.fullmatch(pattern, path))
            status = status_of(client, method, path)
            if role in next(listed, ("therapist", "administrator")):
                assert status not in (401, 403) and status < 500, (method, path, status)
            else:
                assert status == 403, (method, path, status)


def test_no_route_changes_anything_without_the_csrf_token(app, actors):
    client = api_client(app, actors["administrator"])
    client.headers["X-CSRF-Token"] = api_client(app, actors["therapist"]).headers["X-CSRF-Token"]
    for method, path in guarded_routes(app):
        if method not in ("GET", "HEAD", "WEBSOCKET"):
            assert status_of(client, method, path) == 403, (method, path)
