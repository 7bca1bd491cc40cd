"""Asks a board for the times that laptops have told it."""

from datetime import datetime

from gaithost.devices.client import Client, Refused
from gaithost.readers.board_clock import BoardClock, Reading


def clock_of(client: Client) -> BoardClock:
    try:
        return BoardClock.of(client.request("dates"))
    except Refused:  # Older firmware knows only the present.
        status, offset = client.status(), datetime.now().astimezone().utcoffset()
        present = (client.identity.boot, status["uptime_s"] * 1000 + 500, status["unix_ms"])
        readings = () if status["unix_ms"] is None else (Reading(*present),)
        return BoardClock(readings, round(offset.total_seconds() / 60) if offset else 0)
