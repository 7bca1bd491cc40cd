"""Which way about the swing axis is forward."""

from gaitcore.ankle import tuning

_LONGEST_RUN = 2000  # keeps the sums within 31 bits


class SwingDirection:
    """A swing is faster than a stance, shorter, and one unbroken turn. Impaired gait may lack any one, so all vote."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._faster = self._squares = self._shorter = self._periods = self._unbroken = self._runs = self.run = 0

    def add(self, rate: int) -> None:
        """Takes the coarse rate of a period with movement. The caller zeroes `run` in a period without."""
        shift, size = tuning.AXIS_MEMORY_SHIFT, rate if rate > 0 else -rate
        if size < tuning.DIRECTION_LEAST_COARSE_RATE:
            self.run = 0
            return
        if self.run * rate < 0:
            self.run = 0
        if -_LONGEST_RUN < self.run < _LONGEST_RUN:
            self.run += rate
        self._faster += rate * size - (self._faster >> shift)
        self._squares += rate * rate - (self._squares >> shift)
        self._shorter += (-256 if rate > 0 else 256) - (self._shorter >> shift)
        self._periods += 256 - (self._periods >> shift)
        self._unbroken += self.run * size - (self._unbroken >> shift)
        self._runs += self.run * rate - (self._runs >> shift)

    def lead_pct(self) -> int:
        """Above zero if the swings are positive."""
        faster_pct = self._faster // (self._squares // 100 + 1)
        shorter_pct = self._shorter // (self._periods // 100 + 1)
        return faster_pct + 2 * shorter_pct + self._unbroken // (self._runs // 100 + 1)
