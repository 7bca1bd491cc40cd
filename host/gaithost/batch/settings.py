"""`--set` for a batch, whose files may be of any instrument."""

from collections.abc import Iterator, Sequence

from gaithost.analysis.settings import Setting
from gaithost.errors import UsageError
from gaithost.instruments import INSTRUMENTS


def all_settings(instrument: str | None = None) -> Iterator[tuple[str, Setting]]:
    for name in [instrument] if instrument else INSTRUMENTS:
        for setting in INSTRUMENTS[name].module("analysis").SETTINGS:
            yield name, setting


def parse_settings(pairs: Sequence[str], instrument: str | None) -> dict[str, str]:
    """Refuses a name that no instrument has, and a value that none takes."""
    settings = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not equals:
            raise UsageError(f"A setting is given as NAME=VALUE, not as {pair!r}.")
        _check(name, value, instrument)
        settings[name] = value
    return settings


def _check(name: str, value: str, instrument: str | None) -> None:
    refusal = UsageError(f"{instrument or 'gaithost'} has no setting {name!r}. See gaithost analyze --list-settings.")
    for _, setting in all_settings(instrument):
        if setting.name == name:
            try:
                setting.value_of(value)
            except UsageError as error:
                refusal = error
            else:
                return
    raise refusal
