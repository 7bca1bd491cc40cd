"""Where a session's days begin and end. A day on which the clocks change has 23 or 25 hours."""

from datetime import date, datetime, time, timedelta, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from gaithost.arrays import Floats
from gaithost.recording import Recording

TIME_ZONE = "time_zone"
"""The setting of a recording that names its zone, such as Europe/Madrid."""
_DAY_S = 86_400
_DAYS_SINCE_CONTACT = (0, 30, 60)


def zone_named(name: object) -> ZoneInfo | None:
    try:
        return ZoneInfo(name) if isinstance(name, str) else None
    except (KeyError, ValueError, OSError):
        return None


def days_of(recording: Recording) -> tuple[list[date | None], Floats]:
    """Each day's date, and the midnights around them in the recording's seconds. Undated days are 24 hours of wear."""
    if recording.started_at is None:
        count = int(recording.duration_s // _DAY_S) + 1
        return [None] * count, _DAY_S * np.arange(count + 1.0)
    zone, start_s = _zone_of(recording.started_at, recording.settings.get(TIME_ZONE)), recording.started_at.timestamp()
    first, last = (datetime.fromtimestamp(at_s, zone).date() for at_s in (start_s, start_s + recording.duration_s))
    dates = [first + timedelta(days=day) for day in range((last - first).days + 2)]
    return [*dates[:-1]], np.array([datetime.combine(day, time(), zone).timestamp() - start_s for day in dates])


def _zone_of(started_at: datetime, name: object) -> tzinfo | None:
    """None is this computer's zone. An older log has only the offset of its last contact, which may have been here."""
    if zone := zone_named(name):
        return zone
    if started_at.tzinfo is None or isinstance(started_at.tzinfo, ZoneInfo):
        return started_at.tzinfo
    try:
        offsets = [(started_at - timedelta(days=days)).astimezone().utcoffset() for days in _DAYS_SINCE_CONTACT]
    except (OSError, OverflowError, ValueError):  # Windows knows no local time before 1970.
        offsets = []
    return None if started_at.utcoffset() in offsets else started_at.tzinfo
