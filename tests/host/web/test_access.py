from dataclasses import replace

import pytest
from fastapi import WebSocket
from starlette.websockets import WebSocketDisconnect

from gaithost.web.access import Therapist
from gaithost.web.site import Exposure
from tests.support.clinic import PASSWORD, api_client, make_app, ok

FIRST = {"username": "First", "name": "Demo administrator", "password": PASSWORD}
ELSEWHERE = "192.0.2.7"  # Only a label on an in-process request.


def exposed(site, **exposure):
    return make_app(replace(site, exposure=Exposure(**exposure)))


def test_the_first_run_makes_one_administrator_from_this_machine_only(site, app):
    local = api_client(app)
    remote = api_client(exposed(site, names=("clinic.test",), tls=True), None, ELSEWHERE, "https://clinic.test")
    behind_proxy = api_client(exposed(site, proxies=("127.0.0.1",)))
    assert [ok(client.get("/api/auth/state"))["may_set_up"] for client in (local, remote)] == [True, False]
    assert remote.post("/api/auth/setup", json=FIRST).status_code == 403
    assert behind_proxy.post("/api/auth/setup", json=FIRST).status_code == 403
    assert local.post("/api/auth/setup", json=FIRST, headers={"X-Forwarded-For": ELSEWHERE}).status_code == 403
    assert local.post("/api/auth/register", json=FIRST).status_code == 403

    assert ok(local.post("/api/auth/setup", json=FIRST))["user"]["role"] == "administrator"
    assert ok(local.get("/api/me"))["username"] == "first"
    assert local.post("/api/auth/setup", json={**FIRST, "username": "second"}).status_code == 403
    cookie = remote.post("/api/auth/login", json={"username": "FIRST", "password": PASSWORD}).headers["set-cookie"]
    assert all(flag in cookie for flag in ("HttpOnly", "Secure", "SameSite=lax"))


def test_registration_is_checked_as_typed_and_waits_for_approval(app, actors):
    visitor, administrator = api_client(app), api_client(app, actors["administrator"])
    problems = ok(visitor.post("/api/auth/check", json={"username": "Therapist", "password": "abc", "email": "a@"}))
    assert set(problems) == {"username", "password", "email"} and "taken" in problems["username"]
    assert ok(visitor.post("/api/auth/check", json={"username": "zoë"})) == {}
    assert visitor.post("/api/auth/register", json={**FIRST, "role": "administrator"}).status_code == 422

    user = ok(visitor.post("/api/auth/register", json=FIRST))
    login = {"username": "first", "password": PASSWORD}
    assert "approval" in visitor.post("/api/auth/login", json=login).json()["error"]
    assert visitor.post("/api/auth/token", json={**login, "name": "script"}).status_code == 403
    assert ok(administrator.get("/api/users"))[0]["state"] == "waiting"
    ok(administrator.patch(f"/api/users/{user['id']}", json={"state": "active"}))
    assert ok(visitor.post("/api/auth/login", json=login))["user"]["role"] == "therapist"

    guesses = [visitor.post("/api/auth/login", json={**login, "password": "guess"}) for _ in range(6)]
    assert [guess.status_code for guess in guesses[:5]] == [401] * 5
    assert guesses[5].status_code == 429 and int(guesses[5].headers["Retry-After"]) > 0


def test_a_token_works_until_it_is_revoked_or_the_password_changes(app, client):
    first, second = (ok(client.post("/api/me/tokens", json={"name": name})) for name in "ab")
    program = api_client(app)

    def add_patient(token):
        headers = {"Authorization": f"Bearer {token['token']}"}
        return program.post("/api/patients", json={"name": "Demo patient"}, headers=headers).status_code

    assert add_patient(first) == 201
    assert first["token"] not in client.get("/api/me/tokens").text
    ok(client.delete(f"/api/me/tokens/{first['id']}"))
    assert (add_patient(first), add_patient(second)) == (401, 201)
    change = {"old_password": PASSWORD, "new_password": "another few words"}
    assert client.post("/api/auth/password", json={**change, "old_password": "wrong"}).status_code == 403
    ok(client.post("/api/auth/password", json=change))
    assert add_patient(second) == 401


def test_other_hosts_origins_and_plain_http_from_elsewhere_are_refused(app, client, actors):
    for host in ("rebound.test", "localhost.rebound.test", "rebound.test@localhost", "localhost/x", "["):
        assert client.get("/api/me", headers={"Host": host}).status_code == 400
    for origin in ("http://other.test", "http://localhost:9", "null"):
        assert client.post("/api/auth/login", json={}, headers={"Origin": origin}).status_code == 403
    response = client.post("/api/patients", json={"name": "Demo patient"}, headers={"Origin": "http://localhost"})
    assert response.status_code == 201 and "default-src 'self'" in response.headers["Content-Security-Policy"]
    assert "HTTPS" in api_client(app, address=ELSEWHERE).get("/openapi.json").json()["error"]

    @app.websocket("/api/echo")
    async def echo(socket: WebSocket, actor: Therapist):
        await socket.accept()
        await socket.send_text(actor.username)

    with client.websocket_connect("ws://localhost/api/echo", headers={"Origin": "http://localhost"}) as socket:
        assert socket.receive_text() == "therapist"
    own, researcher = {"Origin": "http://localhost"}, api_client(app, actors["researcher"])
    for who, headers in (
        (client, {"Origin": "http://other.test"}),
        (client, {}),
        (api_client(app), own),
        (researcher, own),
    ):
        with pytest.raises(WebSocketDisconnect), who.websocket_connect("ws://localhost/api/echo", headers=headers):
            pass


def test_the_upload_limit_holds_whether_or_not_the_size_is_declared(site, actors):
    client = api_client(exposed(site, upload_limit_bytes=10_000), actors["therapist"])
    assert client.post("/api/imports", files={"files": ("a.csv", bytes(11_000))}).status_code == 413
    parts = [b'--x\r\nContent-Disposition: form-data; name="files"; filename="a.csv"\r\n\r\n', bytes(11_000)]
    response = client.post(
        "/api/imports", content=iter(parts), headers={"Content-Type": "multipart/form-data; boundary=x"}
    )
    assert (response.status_code, "limit of 0.01 MB" in response.json()["error"]) == (413, True)


def test_the_log_says_who_saw_exported_and_deleted_what(app, client, actors):
    patient = ok(client.post("/api/patients", json={"name": "Demo Xyzzy"}))["id"]
    for path in ("", "/progress", "/export.csv"):
        assert client.get(f"/api/patients/{patient}{path}").is_success
    ok(client.delete(f"/api/patients/{patient}"))
    log = api_client(app, actors["administrator"]).get("/api/audit", params={"patient_id": patient})
    entries = [(entry["username"], entry["action"]) for entry in log.json()["items"]]
    assert entries == [("therapist", action) for action in ("deleted", "exported", "saw", "created")]
    assert "Xyzzy" not in log.text
