"""Runs the application: on this machine alone, over TLS, or behind a declared proxy."""

import errno
import os
import signal
import socket
import ssl
import threading
import webbrowser
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from ipaddress import ip_network
from pathlib import Path
from tempfile import TemporaryDirectory

import uvicorn

from gaithost.clinic.accounts.users import is_first_run
from gaithost.clinic.database.connection import Database
from gaithost.clinic.equipment.boards import Boards
from gaithost.clinic.records import free_memory
from gaithost.desktop.instance import Announce, first_server
from gaithost.errors import GaithostError, UsageError
from gaithost.paths import data_folder
from gaithost.web.app import create_app
from gaithost.web.site import Exposure, Site, is_loopback

USUAL_PORT = 8765
_EVERY_ADDRESS = ("0.0.0.0", "::")


@dataclass(frozen=True)
class Listening:
    host: str = "127.0.0.1"
    port: int | None = None
    """None is the usual port or, if that is taken, any free one."""
    names: tuple[str, ...] = ()
    certificate: Path | None = None
    key: Path | None = None
    proxies: tuple[str, ...] = ()


def serve(listening: Listening, upload_limit_mb: int, open_browser: bool) -> None:
    exposure = _exposure(listening, upload_limit_mb)
    with ExitStack() as stack:
        announce = None
        with suppress(OSError, GaithostError):  # What is wrong with the data folder, the database says better.
            announce = stack.enter_context(first_server(data_folder()))
        serve_records(listening, exposure, open_browser, announce)


def serve_records(listening: Listening, exposure: Exposure, open_browser: bool, announce: Announce | None) -> None:
    free_memory.share_between_threads()
    with _bound(listening) as listener, Database() as database:
        site = Site(database, Boards(database, data_folder()), data_folder(), exposure)
        notes = [f"Records: {database}"]
        if exposure.is_https and is_first_run(database):
            notes.append("Create the administrator with: gaithost user add NAME --role administrator")
        with database.serving(), site.backups.made_daily():
            database.scrub()  # The last server may have been killed before it could.
            _run(site, listening, listener, open_browser, notes, announce)


def serve_demo(port: int | None = None, open_browser: bool = True) -> None:
    """The demo clinic lives in a temporary folder, knows only simulated boards, and is gone when it stops."""
    from gaithost.demo.clinic import demo_clinic

    listening = Listening(port=port)
    with (
        _bound(listening) as listener,
        TemporaryDirectory(prefix="gaithost-demo-", ignore_cleanup_errors=True) as folder,
        demo_clinic(Path(folder)) as clinic,
    ):
        site = Site(clinic.database, clinic.boards, Path(folder), demo_login=clinic.login)
        notes = ["The demo clinic is simulated and is not kept.", "User name: {}  Password: {}".format(*clinic.login)]
        _run(site, listening, listener, open_browser, notes)


def _exposure(listening: Listening, upload_limit_mb: int) -> Exposure:
    if listening.key and not listening.certificate:
        raise UsageError("--tls-key needs --tls-cert.")
    if listening.certificate:
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(listening.certificate, listening.key, password="")
        except OSError as error:
            raise UsageError("The certificate or key cannot be read. Give a matching pair of PEM files.") from error
    for proxy in listening.proxies:
        try:
            ip_network(proxy)
        except ValueError as error:
            raise UsageError(f"--proxy takes the proxy's IP address or network, not {proxy!r}.") from error
    is_open = not is_loopback(listening.host)
    if is_open and not (listening.certificate or listening.proxies):
        raise UsageError("Other machines are served only over TLS. Give --tls-cert and --tls-key, or --proxy.")
    if (listening.proxies or listening.host in _EVERY_ADDRESS) and not listening.names:
        raise UsageError("Give --name with the host name that people will type in their browsers.")
    names = (*listening.names, *([] if listening.host in _EVERY_ADDRESS else [listening.host]))
    lower = tuple(name.lower() for name in names)
    return Exposure(lower, bool(listening.certificate), listening.proxies, upload_limit_mb * 1_000_000)


def _bound(listening: Listening) -> socket.socket:
    family = socket.AF_INET6 if ":" in listening.host else socket.AF_INET
    if listening.port is None:
        with suppress(OSError):
            return _listener(family, listening.host, USUAL_PORT)
    try:
        return _listener(family, listening.host, listening.port or 0)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise GaithostError(f"Port {listening.port} is in use, perhaps by gaithost. Choose another.") from error
        raise GaithostError(f"gaithost cannot listen on {listening.host}: {error.strerror}.") from error


def _listener(family: socket.AddressFamily, host: str, port: int) -> socket.socket:
    # asyncio turns Nagle's delay off only for sockets that name their protocol.
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    try:
        if os.name != "nt":  # On Windows this would let two servers share the port.
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, port))
        listener.listen()
    except OSError:
        listener.close()
        raise
    return listener


def _run(
    site: Site,
    listening: Listening,
    listener: socket.socket,
    open_browser: bool,
    notes: list[str],
    announce: Announce | None = None,
) -> None:
    config = uvicorn.Config(
        create_app(site),
        log_level="warning",  # An access log would hold the names that were searched for.
        server_header=False,
        proxy_headers=bool(listening.proxies),
        forwarded_allow_ips=list(listening.proxies),
        ssl_certfile=listening.certificate,
        ssl_keyfile=listening.key,
        timeout_graceful_shutdown=5,
    )
    name = site.exposure.names[0] if site.exposure.names else listening.host
    name = f"[{name}]" if ":" in name else name
    scheme, port = "https" if site.exposure.is_https else "http", listener.getsockname()[1]
    address = f"{scheme}://{name}/" if listening.proxies else f"{scheme}://{name}:{port}/"
    print(f"gaithost is at {address}", *notes, "Press Ctrl-C to stop.", sep="\n", flush=True)
    if announce:
        announce(address)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    # uvicorn raises the signal again once it has stopped; as an exception it lets our own clean-up run.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    server = uvicorn.Server(config)

    def stop_when_asked() -> None:
        site.quitting.wait()
        server.should_exit = True

    threading.Thread(target=stop_when_asked, daemon=True).start()
    with suppress(KeyboardInterrupt):
        server.run([listener])
