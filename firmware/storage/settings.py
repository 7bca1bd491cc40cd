"""A board's settings, checked against what its instrument allows."""

from firmware.storage.state import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.storage import Storage

VIBRATION = "vibration_pct"


class Settings:
    def __init__(self, storage: "Storage", *rules: "dict[str, tuple[Any, ...]]") -> None:
        self.rules: dict[str, tuple[Any, ...]] = {VIBRATION: (80, 0, 100)}
        for more in rules:
            self.rules.update(more)
        self.values = {name: rule[0] for name, rule in self.rules.items()}
        self._state = State(storage, "settings")
        for name, value in self._state.values.items():
            try:
                self.values[name] = self._checked(name, value)
            except ValueError:
                pass  # Saved by another instrument's firmware, which may come back for it.

    def changes_in(self, wanted: "dict[str, Any]") -> "dict[str, Any]":
        """The settings that differ from the present values. Raises ValueError unless all are allowed."""
        checked = {name: self._checked(name, value) for name, value in wanted.items()}
        return {name: value for name, value in checked.items() if value != self.values[name]}

    def save(self, changes: "dict[str, Any]") -> None:
        before = self._state.values.copy()
        self._state.values.update(changes)
        try:
            self._state.save()
        except OSError:
            self._state.values = before
            raise
        self.values.update(changes)

    def _checked(self, name: str, value: "Any") -> "Any":
        if name not in self.rules:
            raise ValueError("This board has no setting {}. It has {}.".format(name, ", ".join(sorted(self.rules))))
        rule = self.rules[name]
        if len(rule) == 2:
            if value not in rule[1]:
                raise ValueError("{} must be one of {}.".format(name, ", ".join([str(choice) for choice in rule[1]])))
            return value
        whole = isinstance(rule[0], int)
        if type(value) not in ((int,) if whole else (int, float)) or not rule[1] <= value <= rule[2]:
            kind = "a whole number" if whole else "a number"
            raise ValueError("{} must be {} from {} to {}.".format(name, kind, rule[1], rule[2]))
        return value
