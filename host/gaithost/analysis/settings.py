"""Choices that only one instrument has: `--set NAME=VALUE` on the command line, a form on the session page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import isfinite
from typing import Any

from gaithost.errors import UsageError


@dataclass(frozen=True)
class Setting:
    name: str
    help: str
    default: Any = None
    choices: tuple[str, ...] = ()
    parse: Callable[[Any], Any] = float
    """Takes text or a JSON value and raises ValueError on a bad one. Not used where there are `choices`."""

    def value_of(self, given: Any) -> Any:
        if given is None:
            return self.default
        if self.choices:
            if given not in self.choices:
                raise UsageError(f"{self.name} is one of {', '.join(self.choices)}, not {given!r}.")
            return given
        try:
            value = self.parse(given)
        except (ValueError, TypeError) as error:
            raise UsageError(f"{self.name} cannot be {given!r}. {self.help}") from error
        if isinstance(value, float) and not isfinite(value):
            raise UsageError(f"{self.name} cannot be {given!r}. {self.help}")
        return value


def number_between(low: float, high: float) -> Callable[[Any], float]:
    """A `Setting.parse` that takes both ends."""

    def parse(given: Any) -> float:
        if not low <= float(given) <= high:
            raise ValueError(given)
        return float(given)

    return parse


def resolved(settings: Sequence[Setting], given: Mapping[str, Any], instrument: str) -> dict[str, Any]:
    """A value for every setting: the given one, parsed, or else its default."""
    names = [setting.name for setting in settings]
    for name in given:
        if name not in names:
            raise UsageError(f"{instrument} has no setting {name!r}. It has: {', '.join(names) or 'none'}.")
    return {setting.name: setting.value_of(given.get(setting.name)) for setting in settings}
