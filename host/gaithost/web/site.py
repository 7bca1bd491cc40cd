"""How this server is reached, and what its routes work with."""

import threading
from dataclasses import dataclass, field
from functools import cached_property
from ipaddress import ip_address
from pathlib import Path

from gaithost.clinic.database.connection import Database
from gaithost.clinic.equipment.boards import Boards
from gaithost.clinic.upkeep.backups import Backups
from gaithost.web.jobs import Jobs

LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class Exposure:
    names: tuple[str, ...] = ()
    """Host names that browsers may use, besides loopback's."""
    tls: bool = False
    proxies: tuple[str, ...] = ()
    """Addresses of the proxies that do TLS for us."""
    upload_limit_bytes: int = 500_000_000

    @property
    def is_https(self) -> bool:
        return self.tls or bool(self.proxies)


@dataclass(frozen=True)
class Site:
    database: Database
    boards: Boards
    folder: Path
    """For work in progress, such as a download that can be resumed."""
    exposure: Exposure = field(default_factory=Exposure)
    demo_login: tuple[str, str] | None = None
    """The demo clinic's user name and password, which its login page shows."""
    jobs: Jobs = field(default_factory=Jobs)
    quitting: threading.Event = field(default_factory=threading.Event)
    """Set to stop the server."""

    @cached_property
    def backups(self) -> Backups:
        return Backups(self.database, self.folder)

    @property
    def cookie_name(self) -> str:
        """Cookies ignore ports, so the demo needs its own if it is not to log the therapist out of the clinic."""
        return "gaithost_demo_login" if self.demo_login else "gaithost_login"


def is_loopback(address: str) -> bool:
    try:
        parsed = ip_address(address)
    except ValueError:
        return address == "localhost"
    return (getattr(parsed, "ipv4_mapped", None) or parsed).is_loopback
