"""Left and right as injured and healthy, so that patients can be pooled and a direction can be read."""

import re

from gaithost.events import Side

_RIGHT_MINUS_LEFT = re.compile(r"(_(si|sa|ga|sr)|force_difference|_ml_symmetry)_pct$")


def is_right_minus_left(name: str) -> bool:
    return bool(_RIGHT_MINUS_LEFT.search(name))


def injured_minus_healthy(name: str, value: float, injured: Side | None) -> float | None:
    """Other figures stay as they are. Without a known injured side, a difference between the legs has no such value."""
    if not is_right_minus_left(name):
        return value
    return None if injured is None else value if injured == "right" else -value


def role_of(side: str | None, injured: Side | None) -> str | None:
    if side not in ("left", "right") or injured is None:
        return None
    return "injured" if side == injured else "healthy"
