"""Which way about the swing axis is forward."""

from gaitcore.ankle import tuning

_LONGEST_WAIT = 16  # periods; keeps a halt from outweighing the strides


class SwingDirection:
    """A swing is faster than a stance, shorter, and comes straight after a push-off.

    Stairs and impaired gait may lack any one of these, so all three vote.
    """

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._faster = self._second = self._squares = self._shorter = self._periods = 0
        self._recent = self._recent_size = self._peak = self._waited = 0

    def add(self, rate: int) -> None:
        """Takes each period's coarse rate, or zero for a period with no movement."""
        recent, recent_size, size = self._recent, self._recent_size, rate if rate > 0 else -rate
        self._recent, self._recent_size = recent + rate - (recent >> 2), recent_size + size - (recent_size >> 2)
        if self._waited < _LONGEST_WAIT:
            self._waited += 1
        if size:
            self._second += (rate * recent_size - recent * size >> 2) - (self._second >> tuning.AXIS_MEMORY_SHIFT)
            self._vote(rate, size, tuning.AXIS_MEMORY_SHIFT)

    def _vote(self, rate: int, size: int, shift: int) -> None:
        self._faster += rate * size - (self._faster >> shift)
        self._squares += size * size - (self._squares >> shift)
        self._shorter -= self._shorter >> shift
        self._periods -= self._periods >> shift
        self._peak = size << 5 if size << 5 > self._peak else self._peak - (self._peak >> 5)
        # Slow time counts with the brisk turn that ends it: a stance is slow, whichever way, until its push-off.
        if 3200 * size > tuning.BRISK_PCT * self._peak:
            self._shorter += self._waited * (-256 if rate > 0 else 256)
            self._periods += self._waited * 256
            self._waited = 0

    def lead_pct(self) -> int:
        """Above zero if the swings are positive."""
        return (self._faster + 3 * self._second) // (self._squares // 100 + 1) + 2 * self._shorter // (
            self._periods // 100 + 1
        )
