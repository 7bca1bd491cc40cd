"""A change between two values, as the API gives it."""

from gaithost.clinic.fields import View
from gaithost.outcomes.change import ChangeSize


class Change(View):
    change: float | None
    change_text: str
    change_size: ChangeSize | None
    """Only speed has published thresholds. The size holds for a loss as for a gain."""
    verdict: str
    """The size and the direction in words."""
