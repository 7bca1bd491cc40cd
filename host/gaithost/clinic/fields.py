"""What forms are made of. Text keeps its accents and scripts, and loses only what cannot be shown or stored."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from datetime import UTC, date, datetime, timedelta
from typing import Annotated, Any, Generic, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints

from gaithost.clinic.database.connection import LARGEST_ID
from gaithost.clinic.database.tables import now

Item = TypeVar("Item")
Report = Callable[[float, str], None]
"""Long work reports the share done and the name of its stage. The call may raise `Stopped`."""
PAGE_SIZE = 25
# By the kind of error that pydantic reports, or else by that kind's first word.
_OBJECTIONS = {
    "greater_than": "Give more than {gt}",
    "greater_than_equal": "Give {ge} or more",
    "less_than": "Give less than {lt}",
    "less_than_equal": "Give {le} or less",
    "string_too_short": "Use at least {min_length} characters",
    "string_too_long": "Use at most {max_length} characters",
    "string_pattern_mismatch": "This has characters that cannot be used here",
    "too_short": "Give at least {min_length}",
    "too_long": "Give at most {max_length}",
    "literal_error": "Choose {expected}",
    "extra_forbidden": "There is no such field",
    "int": "Give a whole number",
    "float": "Give a number",
    "finite": "Give a number",
    "date": "Give a date",
    "datetime": "Give a date and a time",
    "string": "Give a text",
    "bool": "Give yes or no",
    "json": "The request cannot be read",
}
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def clean_text(text: str) -> str:
    return unicodedata.normalize("NFC", _UNPRINTABLE.sub("", text)).strip()


def clean_line(text: str) -> str:
    return re.sub(r"[ \t\n]+", " ", clean_text(text))


def _in_utc(time: datetime) -> datetime:
    if not 1971 <= time.year <= 2200:
        raise ValueError("Give a year between 1971 and 2200.")
    return time.astimezone(UTC)


def _not_ahead(time: datetime) -> datetime:
    if time > now() + timedelta(hours=1):  # Two computers' clocks are never quite the same.
        raise ValueError(f"{time.astimezone():%Y-%m-%d %H:%M} lies in the future. Is the date right?")
    return time


_AS_TEXT = BeforeValidator(lambda value: clean_text(value) if isinstance(value, str) else value)
_AS_LINE = BeforeValidator(lambda value: clean_line(value) if isinstance(value, str) else value)
Name = Annotated[str, StringConstraints(min_length=1, max_length=200), _AS_LINE]
Line = Annotated[str, StringConstraints(max_length=200), _AS_LINE]
Notes = Annotated[str, StringConstraints(max_length=20_000), _AS_TEXT]
Id = Annotated[int, Field(ge=1, le=LARGEST_ID)]
Score = Annotated[int, Field(ge=0, le=10, strict=True)]
"""Pain."""
Time = Annotated[datetime, AfterValidator(_in_utc)]
"""A time with no zone is the server's local time."""
PastTime = Annotated[Time, AfterValidator(_not_ahead)]


class Form(BaseModel):
    """Comes from a user. A misspelt field is refused, never ignored."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, use_attribute_docstrings=True)

    def given(self, *leaving_out: str) -> dict[str, Any]:
        """Only the fields that were sent, so that two people who change different fields do not undo each other."""
        return self.model_dump(exclude_unset=True, exclude=set(leaving_out))


class View(BaseModel):
    """Goes to a user."""

    model_config = ConfigDict(from_attributes=True, frozen=True, use_attribute_docstrings=True)


class Named(View):
    id: int
    name: str


class NamedPatient(Named):
    """A patient's name, with what tells two patients of one name apart."""

    birth_year: int | None = None
    birth_date: date | None = None
    record_number: str = ""


class Page(View, Generic[Item]):
    items: list[Item]
    total: int


def _objection(error: Mapping[str, Any], field: str) -> str:
    kind, context = error["type"], error.get("ctx", {})
    if kind in ("value_error", "assertion_error"):  # Our own validators write for the user.
        return str(error["msg"]).removeprefix("Value error, ").rstrip(".")
    if kind == "missing" or (kind.endswith("too_short") and context["min_length"] == 1):
        return "This is needed"
    if field == "height_cm" and kind == "greater_than_equal":
        return "Give the height in centimetres, such as 165"
    limits = {name: f"{value:,.10g}" if isinstance(value, int | float) else value for name, value in context.items()}
    told = _OBJECTIONS.get(kind) or _OBJECTIONS.get(kind.partition("_")[0], "This cannot be used here")
    return told.format(**limits)


def field_problems(errors: Iterable[Mapping[str, Any]]) -> dict[str, str]:
    """pydantic's errors as one sentence for each field."""
    problems: dict[str, str] = {}
    for error in errors:
        parts = [part for part in error["loc"] if isinstance(part, str) and part not in ("body", "query", "path")]
        message = _objection(error, parts[-1] if parts else "")
        problems.setdefault(
            clean_line(".".join(parts)) or "request", message if message.endswith("?") else f"{message}."
        )
    return problems
