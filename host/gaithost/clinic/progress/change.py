"""A change between two values, as the API gives it. `outcomes.change` judges it, and explains the fields."""

from datetime import datetime

from gaithost.clinic.fields import View
from gaithost.outcomes.change import Direction
from gaithost.outcomes.thresholds import ChangeSize


class ChangeView(View):
    change: float | None
    change_text: str
    change_size: ChangeSize | None
    """`small` is within the error. The size holds for a loss as for a gain."""
    verdict: str
    """`real` or `likely` with `gain` or `loss`; `no clear change`; `no verdict`; or empty with no published error."""
    direction: Direction | None
    matters: bool | None
    explanation: str
    since: datetime | None
    differences: tuple[str, ...]
