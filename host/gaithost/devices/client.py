"""A board's commands as methods. One client may be shared between threads."""

import json
import secrets
import time
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Self

import tzlocal

from gaitcore import frames
from gaithost.calendar_days import zone_named
from gaithost.devices.exchange import Exchange, NoAnswer
from gaithost.devices.link import Link
from gaithost.devices.waking import HOW_TO_WAKE
from gaithost.errors import DeviceError, UsageError

TIMEOUT_S = 12.0
"""Covers a board that restarts when its port is opened, and one that waits for the motor before it writes."""


class Refused(DeviceError):
    """The board understood the request and said no."""


@dataclass(frozen=True)
class Identity:
    id: str
    instrument: str
    board: str
    firmware: str
    simulated: bool
    boot: str
    """Differs after each restart."""


@dataclass(frozen=True)
class Session:
    number: int
    size_bytes: int
    is_open: bool
    """Still growing. Any other session never changes."""
    is_saved: bool


class Client:
    def __init__(self, link: Link, timeout_s: float = TIMEOUT_S) -> None:
        self.exchange = Exchange(link)
        self._timeout_s = timeout_s
        try:
            self.identity = self._greet()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.exchange.close()

    def request(self, command: str, **arguments: Any) -> dict[str, Any]:
        return self._decoded(self._ask(command, arguments))

    def status(self) -> dict[str, Any]:
        return self.request("status")

    def set_clock(self, now: datetime | None = None) -> None:
        offset = (now if now and now.tzinfo else (now or datetime.now()).astimezone()).utcoffset()
        unix_s = now.timestamp() if now else time.time()
        offset_min = round(offset.total_seconds() / 60) if offset else 0
        zone = getattr(now.tzinfo, "key", None) if now and now.tzinfo else _local_zone(unix_s, offset)
        self.request("clock", unix_ms=round(unix_s * 1000), utc_offset_min=offset_min, zone=zone)

    def configure(self, /, **settings: Any) -> dict[str, Any]:
        """Changes all of the given settings or none, and returns every setting."""
        return dict(self.request("set", settings=settings)["settings"])

    def calibrate(self, action: str, /, **arguments: Any) -> dict[str, Any]:
        return dict(self.request("calibrate", action=action, arguments=arguments)["settings"])

    def record(self, seconds: float | None = None) -> None:
        """Has the board log raw samples, for a time or until told to stop. It needs no laptop meanwhile."""
        self.request("record", seconds=seconds)

    def stop_recording(self) -> None:
        self.request("stop")

    def restart(self) -> None:
        self.request("restart")

    def sessions(self, close: bool = False, flush: bool = False) -> list[Session]:
        """Oldest first. `close` ends the present session; `flush` only brings its file up to date."""
        found: list[Session] = []
        reply = self.request("sessions", close=close, flush=flush)
        while True:
            found += [
                Session(number, size, number == reply["open"], number <= reply["saved_through"])
                for number, size in reply["sessions"]
            ]
            if not reply["more"]:
                return found
            reply = self.request("sessions", after=found[-1].number)

    def read(self, session: int, offset: int, length: int) -> bytes:
        """Up to `length` bytes: as many as the link takes in one reply."""
        reply = self._ask("read", {"session": session, "offset": offset, "length": length})
        if not reply.startswith(frames.BINARY):
            self._decoded(reply)
        return reply[len(frames.BINARY) :]

    def mark_saved(self, through: int) -> None:
        """Tells the board that the sessions up to this number are safe on disk, and so may be erased."""
        self.request("saved", through=through)

    def erase(self, force: bool = False) -> list[int]:
        """Erases the downloaded sessions, or with `force` all of them, and returns their numbers."""
        numbers = [s.number for s in self.sessions(close=force) if not s.is_open and (force or s.is_saved)]
        for number in numbers:
            self.erase_session(number, force)
        return numbers

    def erase_session(self, number: int, force: bool = False) -> None:
        self.request("erase", session=number, force=force)

    def _greet(self) -> Identity:
        name = self.exchange.link.name
        try:
            # The nonce keeps this from looking like a repeat of another program's last request.
            hello = self.request("hello", nonce=secrets.token_hex(4))
        except NoAnswer as error:
            if self.exchange.echoes:
                raise DeviceError(
                    f"The board at {name} is not running the gaithost firmware: restart it, or run `gaithost flash`."
                ) from error
            raise NoAnswer(
                f"Nothing at {name} answers as a gaithost board: check the port, or run `gaithost flash`. "
                f"An ankle board may be asleep: {HOW_TO_WAKE}."
            ) from error
        return Identity(*(hello[key] for key in ("id", "instrument", "board", "firmware", "simulated", "boot")))

    def _ask(self, command: str, arguments: dict[str, Any]) -> bytes:
        try:
            request = json.dumps({"command": command, **arguments}, separators=(",", ":"), allow_nan=False).encode()
        except ValueError as error:
            raise UsageError("A board takes finite numbers only.") from error
        if len(frames.encode(frames.REQUEST, 0, request)) > frames.MOST_REQUEST_BYTES:
            raise UsageError("That is too much for the board to take at once: give fewer or shorter values.")
        return self.exchange.ask(request, self._timeout_s)

    def _decoded(self, reply: bytes) -> dict[str, Any]:
        try:
            answer = dict(json.loads(reply))
        except (ValueError, TypeError) as error:
            raise DeviceError("The board's reply makes no sense: restart it and try again.") from error
        if "error" in answer:
            raise Refused(answer["error"])
        return answer


def _local_zone(unix_s: float, offset: timedelta | None) -> str | None:
    """The name of this computer's time zone, if it has one that agrees with its clock."""
    try:
        name = tzlocal.get_localzone_name()
    except (KeyError, ValueError, OSError):
        return None
    zone = zone_named(name)
    return name if zone and datetime.fromtimestamp(unix_s, zone).utcoffset() == offset else None
