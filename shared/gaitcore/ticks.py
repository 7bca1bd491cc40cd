"""Arithmetic on a board's millisecond counter, which wraps after 12.4 days. No step leaves the small integers."""

TICKS_MAX = 0x3FFFFFFF
_HALF = 0x20000000


def ticks_diff(later: int, earlier: int) -> int:
    """The signed distance in ms, right for up to 6.2 days."""
    distance = (later - earlier) & TICKS_MAX
    return distance if distance < _HALF else distance - TICKS_MAX - 1


def ticks_add(ticks: int, ms: int) -> int:
    if ms > 0:
        ticks = ticks - TICKS_MAX - 1
    return (ticks + ms) & TICKS_MAX
