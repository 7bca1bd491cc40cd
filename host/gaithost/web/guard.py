"""Every request and WebSocket passes here first: transport, Host, origin, who it is, CSRF token and size."""

import hmac
from urllib.parse import urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.accounts.logins import identify
from gaithost.clinic.errors import ForbiddenError, LoginError
from gaithost.errors import GaithostError
from gaithost.web.problems import as_json, describe
from gaithost.web.site import LOOPBACK_NAMES, Site, is_loopback

CSRF_HEADER = "X-CSRF-Token"
OPEN_API_ROUTES = frozenset(f"/api/auth/{name}" for name in ("state", "setup", "register", "check", "login", "token"))
_SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
_FORM_LIMIT_BYTES = 1_000_000
_FORWARDING_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")
_HEADERS = {
    # plotly styles its charts inline and draws its pictures through data: and blob: addresses.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """Leaves `actor` and `csrf_token` in the connection's state. It refuses before any body is read."""

    def __init__(self, app: ASGIApp, site: Site) -> None:
        self._app, self._site = app, site

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        connection, send = HTTPConnection(scope), _with_headers(send)
        try:
            self._check_way_in(connection)
            actor = await self._admit(connection)
            receive = _limited(connection, receive, self._limit_bytes(connection, actor))
        except (GaithostError, HTTPException) as error:
            if scope["type"] == "websocket":
                await send({"type": "websocket.close", "code": 1008})
            elif "text/html" in connection.headers.get("accept", ""):  # A browser would show JSON as it is.
                status, problem = describe(error)
                await PlainTextResponse(problem.error, status)(scope, receive, send)
            else:
                await as_json(error)(scope, receive, send)
            return
        await self._app(scope, receive, send)

    def _check_way_in(self, connection: HTTPConnection) -> None:
        exposure, host = self._site.exposure, connection.headers.get("host", "").lower()
        is_encrypted = connection.scope["scheme"] in ("https", "wss")
        is_forwarded = any(name in connection.headers for name in _FORWARDING_HEADERS)
        if not is_encrypted and (is_forwarded or not is_loopback(address_of(connection))):
            raise ForbiddenError("Other computers are served only over HTTPS. Ask your administrator for the address.")
        if _host_name(host) not in (*LOOPBACK_NAMES, *exposure.names):
            advice = "Ask your administrator for the address, or to add this name."
            raise HTTPException(400, f"The server is not known by this name. {advice}")
        if connection.scope.get("method") not in _SAFE_METHODS and (origin := connection.headers.get("origin")):
            # A proxy may pass on the Host without its port.
            origin_host = origin.lower().partition("://")[2]
            if origin_host != host and not (exposure.proxies and _host_name(origin_host) == host):
                raise ForbiddenError("This request comes from another site.")

    async def _admit(self, connection: HTTPConnection) -> Actor | None:
        path, method = connection.scope["path"], connection.scope.get("method")
        # A page asks for some forty scripts and styles, which are open to all. They need not each read the database.
        may_be_someone = has_secret(connection, self._site) and not path.startswith("/static/")
        actor = await run_in_threadpool(who_is, connection, self._site) if may_be_someone else None
        cookie = None if _bearer(connection) else connection.cookies.get(self._site.cookie_name)
        connection.state.actor = actor
        connection.state.csrf_token = csrf_token(cookie) if actor and cookie else None
        if path in OPEN_API_ROUTES:
            return actor
        if actor is None and (path.startswith("/api/") or method is None):
            raise LoginError("Log in first.")
        if connection.state.csrf_token and method is None and "origin" not in connection.headers:
            raise ForbiddenError("This request does not say which site it comes from.")
        if connection.state.csrf_token and method not in (None, *_SAFE_METHODS):
            given = connection.headers.get(CSRF_HEADER, "").encode(errors="replace")
            if not hmac.compare_digest(given, connection.state.csrf_token.encode()):
                raise ForbiddenError("This page is out of date. Reload it.")
        return actor

    def _limit_bytes(self, connection: HTTPConnection, actor: Actor | None) -> int:
        is_upload = connection.headers.get("content-type", "").startswith("multipart/form-data")
        may_upload = actor is not None and actor.role != "researcher"
        return self._site.exposure.upload_limit_bytes if is_upload and may_upload else _FORM_LIMIT_BYTES


def who_is(connection: HTTPConnection, site: Site) -> Actor | None:
    """Reads the database. A stream asks again now and then, to end when its login does."""
    if token := _bearer(connection):
        return identify(site.database, token, "token", address_of(connection))
    return identify(site.database, connection.cookies.get(site.cookie_name, ""), "login", address_of(connection))


def has_secret(connection: HTTPConnection, site: Site) -> bool:
    return bool(_bearer(connection) or connection.cookies.get(site.cookie_name))


def csrf_token(login_secret: str) -> str:
    return hmac.digest(login_secret.encode(errors="replace"), b"csrf", "sha256").hex()


def address_of(connection: HTTPConnection) -> str:
    return connection.client.host if connection.client else ""


def is_from_this_machine(connection: HTTPConnection, site: Site) -> bool:
    """Behind a proxy nobody is, as a proxy on this machine can make anyone look local."""
    is_forwarded = any(name in connection.headers for name in _FORWARDING_HEADERS)
    return is_loopback(address_of(connection)) and not is_forwarded and not site.exposure.proxies


def _bearer(connection: HTTPConnection) -> str:
    scheme, _, token = connection.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


def _host_name(host: str) -> str | None:
    try:
        parts = urlsplit(f"//{host}")
    except ValueError:
        return None
    return parts.hostname if parts.netloc == host and "@" not in host else None


def _limited(connection: HTTPConnection, receive: Receive, limit_bytes: int) -> Receive:
    too_large = HTTPException(413, f"This is more than the limit of {limit_bytes / 1e6:g} MB. Send less at a time.")
    declared = connection.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > limit_bytes:
        raise too_large
    received_bytes = 0

    async def counting() -> Message:
        nonlocal received_bytes
        message = await receive()
        received_bytes += len(message.get("body", b""))
        if received_bytes > limit_bytes:
            raise too_large
        return message

    return counting


def _with_headers(send: Send) -> Send:
    async def sending(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            for name, value in _HEADERS.items():
                headers.setdefault(name, value)
        await send(message)

    return sending
