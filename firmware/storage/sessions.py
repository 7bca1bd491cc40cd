"""The session files on a board: their numbers, the room left for more, and which a laptop has saved."""

from errno import ENOENT

from firmware.storage.state import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from firmware.storage import Storage

STEP_RESERVE_BYTES = 1024 * 1024
"""Raw samples leave this much for steps, or half of a smaller flash."""
_MEASURE_EVERY_BYTES = 16 * 1024


def file_name(number: int) -> str:
    return "sessions/{:06d}.log".format(number)


class Sessions:
    """Numbers only rise, even past erased sessions, so they give the order when the time is unknown."""

    def __init__(self, storage: "Storage") -> None:
        self._storage = storage
        self.appends_lazily = storage.appends_lazily
        self._state = State(storage, "sessions")
        names = storage.names("sessions")
        self.numbers = sorted([int(name[:-4]) for name in names if name.endswith(".log") and name[:-4].isdigit()])
        self.saved_through: int = self._state.values.get("saved_through", 0)
        self._highest: int = max(self.numbers + [self._state.values.get("highest", 0)])
        self.open_number = 0
        self._measure()

    def has_room(self, size: int, for_samples: bool = False) -> bool:
        reserve = min(STEP_RESERVE_BYTES, self.total_bytes // 2) if for_samples else 0
        return self.free_bytes - size >= reserve

    def open(self) -> int:
        """Gives the next number to the session that `append` fills."""
        self._highest += 1
        self.open_number = self._highest
        self.numbers.append(self.open_number)
        self._unmeasured_bytes = self.total_bytes  # A new file takes more than its bytes.
        return self.open_number

    def append(self, size: int, pieces: "Iterable[bytes]", lazily: bool = False) -> None:
        (self._storage.append_lazily if lazily else self._storage.append)(file_name(self.open_number), pieces)
        self.free_bytes -= size
        self._unmeasured_bytes += size
        # Measuring stalls the board, and matters little while much is free.
        if self._unmeasured_bytes >= max(_MEASURE_EVERY_BYTES, self.free_bytes >> 4):
            self._measure()

    def close(self) -> None:
        self.open_number = 0

    def size(self, number: int) -> int:
        """0 if the power or the flash failed before the first block was written.

        Any other error is passed on: a session that seemed empty would be marked as saved, and erased.
        """
        try:
            return self._storage.size(file_name(number))
        except OSError as error:
            if error.args[0] != ENOENT:
                raise
            return 0

    def read(self, number: int, offset: int, length: int) -> bytes:
        self._require(number)
        return self._storage.read(file_name(number), offset, length)

    def mark_saved(self, through: int) -> None:
        self._require_closed(through)
        if through > self.saved_through:
            self._save(through)

    def erase(self, number: int, unsaved_too: bool) -> None:
        self._require_closed(number)
        if number > self.saved_through and not unsaved_too:
            raise ValueError("Session {} has not been downloaded yet.".format(number))
        if self._state.values.get("highest", 0) < number:
            self._save(self.saved_through)
        name = file_name(number)
        if name.split("/")[1] in self._storage.names("sessions"):
            self._storage.remove(name)
        self.numbers.remove(number)
        self._measure()

    def _save(self, saved_through: int) -> None:
        self._state.values = {"highest": self._highest, "saved_through": saved_through}
        self._state.save()
        self.saved_through = saved_through

    def _require(self, number: int) -> None:
        if number not in self.numbers:
            raise ValueError("The board has no session {}.".format(number))

    def _require_closed(self, number: int) -> None:
        self._require(number)
        if number == self.open_number:
            raise ValueError("Session {} is still being recorded.".format(number))

    def _measure(self) -> None:
        free_bytes, self.total_bytes = self._storage.space()
        self.free_bytes = max(0, free_bytes - self._storage.spare_bytes)
        self._unmeasured_bytes = 0
