"""The board's pairing code. Whoever holds the cable may read or replace it."""

from firmware.storage.state import State
from gaitcore.radio.code import tidy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.storage import Storage


class Pairing:
    def __init__(self, storage: "Storage") -> None:
        self._state = State(storage, "pairing")
        self.code: str | None = self._state.values.get("code")

    def offer(self, code: str, replace: bool) -> str:
        """The code in force: the one offered, if the board had none or is to replace it.

        The laptop draws codes, as a board's random numbers are weak while its radio is off.
        """
        if self.code is None or replace:
            code = tidy(str(code))
            self._state.values["code"] = code
            self._state.save()
            self.code = code
        return self.code
