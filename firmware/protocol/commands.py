"""What a laptop can ask of the board (docs/protocol.md)."""

import json
from binascii import hexlify
from hashlib import sha256

from firmware import VERSION
from firmware.protocol.status import status
from gaitcore import const
from gaitcore.frames import BINARY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    from firmware.controller import Controller
    from firmware.protocol.live import Live
    from firmware.protocol.server import Server

    Json: TypeAlias = dict[str, Any]

_QUICK = ("hello", "layout", "rules", "status", "stream", "cue")
_PAUSING = ("read", "checksum", "dates")
_STALLING = ("clock", "set", "calibrate", "record", "stop", "sessions", "saved", "erase", "pair", "restart", "check")
"""These and the pausing ones wait for a moment when no cue is due."""

_CHECK_PULSES = const(8)
_SESSIONS_PER_REPLY = const(16)
_MOST_CHECKED_BYTES = const(8192)
_LONGEST_RECORDING_S = const(86_400)
_LONGEST_ZONE_NAME = const(48)
_CLOCK_TOLERANCE_MS = const(60_000)


class Commands:
    """Each command is the method of its name, after an underscore."""

    def __init__(self, controller: "Controller", live: "Live") -> None:
        self._live = live
        self._controller = controller
        self._files = controller.sessions
        self._postponed: bytes | None = None
        self._postponed_name = ""
        self._stopwatch: Any = None

    def answer(self, request: bytes, server: "Server") -> "bytes | None":
        """The reply, or None if the request has to be offered again later."""
        if request is self._postponed and self._must_wait(self._postponed_name):
            return None
        try:
            arguments = json.loads(request.decode())
            name = arguments["command"]
            if self._must_wait(name):
                self._postponed, self._postponed_name = request, name
                return None
            if name not in _QUICK + _PAUSING + _STALLING:
                raise ValueError("This firmware has no command {}. Flash the board again.".format(name))
            reply = getattr(self, "_" + name)(arguments, server)
            return BINARY + reply if isinstance(reply, bytes) else json.dumps(reply).encode()
        except ValueError as error:
            refusal = str(error)
        except (KeyError, TypeError, AttributeError, OverflowError):
            refusal = "The request has missing or wrong arguments."
        except OSError as error:
            refusal = "The board's flash failed ({}).".format(error)
        except MemoryError:  # A restart would stop the cue and lose the clock.
            refusal = "The board is short of memory. Try again."
        return json.dumps({"error": refusal}).encode()

    def disconnected(self, server: "Server") -> None:
        if self._live.server is server:
            self._live.stop()

    def _must_wait(self, name: str) -> bool:
        controller = self._controller
        if name in _PAUSING:
            return not controller.motor.can_pause(controller.board.ticks_ms())
        return name in _STALLING and not controller.can_stall()

    def _hello(self, _: "Json", server: "Server") -> "Json":
        board = self._controller.board
        return {
            "id": board.unique_id(),
            "instrument": self._controller.name,
            "board": board.name,
            "firmware": VERSION,
            "simulated": board.simulated,
            "boot": self._controller.boot_id,
        }

    def _layout(self, _: "Json", __: "Server") -> "Json":
        return self._controller.output.layout

    def _rules(self, _: "Json", __: "Server") -> "Json":
        return {"settings": self._controller.settings.rules, "calibrations": self._controller.instrument.COMMANDS}

    def _status(self, _: "Json", __: "Server") -> "Json":
        return status(self._controller)

    def _cue(self, arguments: "Json", _: "Server") -> "Json":
        if not self._controller.cue:
            raise ValueError("Only an ankle board has a cue to try.")
        reply: Json = self._controller.cue.command(arguments)
        return reply

    def _stream(self, arguments: "Json", server: "Server") -> "Json":
        controller = self._controller
        now = controller.board.ticks_ms()
        if arguments["on"]:
            self._live.start(server, now)
        else:
            self.disconnected(server)
        return {"tick": now, "uptime_ms": controller.clock.uptime_ms(now), "boot": controller.boot_id}

    def _read(self, arguments: "Json", server: "Server") -> bytes:
        length = min(_whole(arguments, "length"), server.most_read_bytes() - len(BINARY))
        return self._files.read(_whole(arguments, "session"), _whole(arguments, "offset"), length)

    def _checksum(self, arguments: "Json", server: "Server") -> "Json":
        number, start = _whole(arguments, "session"), _whole(arguments, "offset")
        end = start + min(_whole(arguments, "length"), _MOST_CHECKED_BYTES)
        # Not CRC-32: over blocks that end in their own CRC, it would depend on their lengths alone.
        length, digest = 0, sha256()
        for offset in range(start, end, server.most_read_bytes()):
            data = self._files.read(number, offset, min(server.most_read_bytes(), end - offset))
            length += len(data)
            digest.update(data)
        return {"length": length, "sha256": hexlify(digest.digest()).decode()}

    def _clock(self, arguments: "Json", _: "Server") -> "Json":
        controller = self._controller
        unix_ms, offset_min = _whole(arguments, "unix_ms"), arguments["utc_offset_min"]
        if type(offset_min) is not int or not -1440 < offset_min < 1440:
            raise TypeError
        now = controller.board.ticks_ms()
        before_ms = controller.clock.unix_ms(now)
        zone = arguments.get("zone")
        if zone is not None and (type(zone) is not str or len(zone) > _LONGEST_ZONE_NAME):
            raise TypeError
        controller.clock.set(now, unix_ms, offset_min, zone)
        controller.clock.save(now)
        if before_ms is None or abs(before_ms - unix_ms) > _CLOCK_TOLERANCE_MS:
            controller.new_session()
        return {}

    def _dates(self, _: "Json", __: "Server") -> "Json":
        clock = self._controller.clock
        return {"readings": clock.readings(), "utc_offset_min": clock.utc_offset_min, "zone": clock.zone}

    def _set(self, arguments: "Json", _: "Server") -> "Json":
        return self._changed(arguments["settings"])

    def _changed(self, wanted: "Json") -> "Json":
        self._controller.change_settings(wanted)
        return {"settings": self._controller.settings.values}

    def _calibrate(self, arguments: "Json", _: "Server") -> "Json":
        instrument, action = self._controller.instrument, arguments["action"]
        if action not in instrument.COMMANDS:
            offered = "It has " + ", ".join(instrument.COMMANDS) if instrument.COMMANDS else "It needs none"
            raise ValueError("This board has no calibration called {}. {}.".format(action, offered))
        return self._changed(getattr(instrument, action)(arguments.get("arguments", {})) or {})

    def _record(self, arguments: "Json", _: "Server") -> "Json":
        seconds = arguments.get("seconds")
        if seconds is not None and not 0 < seconds <= _LONGEST_RECORDING_S:
            raise ValueError("A timed recording lasts more than 0 seconds and at most a day.")
        if not self._files.has_room(4096, True):
            raise ValueError("The board has no room for raw samples. Download and erase its sessions.")
        self._controller.record(None if seconds is None else int(seconds * 1000))
        return {}

    def _stop(self, _: "Json", __: "Server") -> "Json":
        self._controller.stop_recording()
        return {}

    def _sessions(self, arguments: "Json", _: "Server") -> "Json":
        sessions = self._files
        if arguments.get("close"):
            self._controller.new_session()
        elif arguments.get("flush"):
            self._controller.instrument.finish()
            self._controller.output.log.write()
        later = [number for number in sessions.numbers if number > arguments.get("after", 0)]
        return {
            "sessions": [(number, sessions.size(number)) for number in later[:_SESSIONS_PER_REPLY]],
            "more": len(later) > _SESSIONS_PER_REPLY,
            "open": sessions.open_number,
            "saved_through": sessions.saved_through,
        }

    def _saved(self, arguments: "Json", _: "Server") -> "Json":
        self._files.mark_saved(_whole(arguments, "through"))
        return {}

    def _erase(self, arguments: "Json", _: "Server") -> "Json":
        self._files.erase(_whole(arguments, "session"), arguments.get("force") is True)
        self._controller.output.log.unlogged_blocks = 0
        return {}

    def _pair(self, arguments: "Json", server: "Server") -> "Json":
        pairing = self._controller.board.pairing
        if pairing is None or not server.link.wired:
            raise ValueError("The pairing code is given out over the USB cable only, by a board with a radio.")
        return {"code": pairing.offer(arguments["code"], arguments.get("replace") is True)}

    def _check(self, arguments: "Json", _: "Server") -> "Json":
        controller = self._controller
        timing = self._stopwatch.stop() if self._stopwatch else None
        self._stopwatch = None
        reply = controller.board.about()
        reply["timing"] = timing
        if arguments.get("rattle"):
            controller.motor.signal(_CHECK_PULSES, controller.board.ticks_ms())
        if arguments.get("stopwatch") and not controller.board.simulated:
            from firmware.protocol.stopwatch import Stopwatch

            self._stopwatch = Stopwatch(controller.board, controller.detection)
        return reply

    def _restart(self, _: "Json", __: "Server") -> "Json":
        self._controller.restart_soon()
        return {}


def _whole(arguments: "Json", name: str) -> int:
    value = arguments[name]
    if type(value) is not int or value < 0:
        raise TypeError
    return value
