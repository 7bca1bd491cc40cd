"""What a change in a pain score from 0 to 10 means."""

from dataclasses import dataclass
from typing import Literal

SOURCE = (
    "In chronic musculoskeletal pain, a fall of 1 point or 15% is slightly better, and of 2 points or 33% much better "
    "(Salaffi 2004). No such sizes are known for a fresh injury, or for a rise."
)
Size = Literal["slightly", "much"]
_SIZES: tuple[tuple[Size, float, float], ...] = (("much", 2, 0.33), ("slightly", 1, 0.15))


@dataclass(frozen=True)
class PainChange:
    points: int
    verdict: Literal["much_better", "slightly_better", "same", "higher"]
    words: str


def size_of_change(before: float, after: float) -> Size | None:
    """How large a fall in pain is, judged by points or by its share of the score before."""
    fall = round(before - after, 1)
    return next(
        (size for size, points, share in _SIZES if fall > 0 and (fall >= points or fall >= share * before)), None
    )


def pain_change(before: int, after: int) -> PainChange:
    points = after - before
    amount = f"{abs(points)} point{'s' * (abs(points) != 1)}"
    if size := size_of_change(before, after):
        return PainChange(
            points, "much_better" if size == "much" else "slightly_better", f"{amount} lower, {size} better"
        )
    return PainChange(points, "higher", f"{amount} higher") if points else PainChange(0, "same", "unchanged")
