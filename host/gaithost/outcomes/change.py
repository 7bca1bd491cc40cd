"""Is a change real, and does it matter? Pages, PDFs and the API all take their verdicts from here."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from math import hypot
from typing import Literal

from gaithost.outcomes.conditions import Conditions, differences
from gaithost.outcomes.thresholds import ChangeSize, importance_holds_for, important_changes, retest_errors
from gaithost.outcomes.walking_tests import PROTOCOLS, score_text
from gaithost.reports.summary import number_text

Direction = Literal["gain", "loss"]
_LOWER_IS_BETTER = ("tug",)
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Measure:
    name: str
    """A figure's name, or a test's kind."""
    unit: str
    group: str | None = None
    """The kind of patient."""
    age_years: int | None = None

    def text(self, value: float) -> str:
        return score_text(value, self.unit) if self.name in PROTOCOLS else number_text(value, self.unit)

    def is_better(self, change: float) -> bool:
        return (change < 0) == (self.name in _LOWER_IS_BETTER)


@dataclass(frozen=True)
class Reading:
    at: datetime
    value: float
    conditions: Conditions = field(default_factory=Conditions)
    error: float | None = 0.0
    """Half the width of an estimate's 95% interval: 0 if measured, and None if not known."""
    doubt: str | None = None
    """Why no verdict may rest on it."""
    set_by_machine: bool = False


@dataclass(frozen=True)
class Change:
    change: float | None = None
    change_text: str = ""
    change_size: ChangeSize | None = None
    """Judged by the published thresholds; `small` is within the error. A loss is sized as a gain is."""
    verdict: str = ""
    """The verdict in a few words. Empty for a figure with no published error."""
    direction: Direction | None = None
    """Given only for a change beyond the error."""
    matters: bool | None = None
    """Null unless the change is beyond the error, and a size that matters is published for this kind of patient."""
    explanation: str = ""
    """Why, with the sources."""
    since: datetime | None = None
    differences: tuple[str, ...] = ()
    """What was not alike."""


def change_between(measure: Measure, before: Reading, after: Reading) -> Change:
    change = round(after.value - before.value, 5)
    differed = tuple(differences(before.conditions, after.conditions))
    found = Change(change, _signed(measure.text(change), change), since=before.at, differences=differed)
    errors = retest_errors(measure.name, before.value)
    withheld = _withheld(measure, before, after, differed, bool(errors))
    if withheld or not errors:
        return replace(found, verdict="no verdict" if withheld else "", explanation=withheld)

    own = [error for error in errors if error.groups is None or measure.group in error.groups]
    retest = own[0] if own else max(errors, key=lambda error: error.size)
    limit = hypot(retest.size, before.error or 0, after.error or 0)
    is_beyond = abs(change) > limit + _ROUNDING
    change_text, limit_text = _told_apart(measure, abs(change), limit) if is_beyond else (None, measure.text(limit))
    whose = f"in {retest.found_in} ({retest.source})"
    if not own:
        whose += ", the largest published, as none is known for this kind of patient"
    if limit > retest.size:
        whose += ", together with the estimates’ own error"
    against = f"the {limit_text} {measure.unit} by which repeated measurements differ {whose}."
    if not is_beyond:
        return replace(found, change_size="small", verdict="no clear change", explanation=f"It is within {against}")

    direction: Direction = "gain" if measure.is_better(change) else "loss"
    size, matters = _importance(measure, abs(change))
    return replace(
        found,
        change_text=f"{'+' if change > 0 else '-'}{change_text}",
        change_size=size,
        verdict=f"{'real' if own else 'likely'} {direction}",
        direction=direction,
        matters=size != "small"
        if size and importance_holds_for(measure.name, measure.group, measure.age_years)
        else None,
        explanation=f"It exceeds {against} {matters}",
    )


def latest_changes(
    measure: Measure, readings: Sequence[Reading], baseline_on: date | None = None
) -> tuple[Change, Change]:
    """The latest reading against the last visit's, and against the baseline. Readings come oldest first."""
    own = [reading for reading in readings if not reading.set_by_machine]
    if len(own) < 2:
        return Change(), Change()
    *earlier, latest = own
    same_kind = [each for each in earlier if each.conditions.kind_of_walk == latest.conditions.kind_of_walk] or earlier
    sound = [each for each in same_kind if not each.doubt] or same_kind
    # Today's other trial is always alike, and would hide that the aid has changed since the last visit.
    visits = [each for each in sound if _day(each) < _day(latest)] or sound
    alike = [each for each in visits if not differences(each.conditions, latest.conditions)] or visits
    baseline = next((each for each in sound if _day(each) >= baseline_on), None) if baseline_on else alike[0]
    since_baseline = change_between(measure, baseline, latest) if baseline else Change()
    return change_between(measure, alike[-1], latest), since_baseline


def verdict_words(change: Change) -> str:
    """As the end of a sentence: "a real gain, large enough to matter"."""
    if change.direction:
        matters = {True: ", large enough to matter", False: ", but too small to matter", None: ""}[change.matters]
        return f"a {change.verdict}{matters}"
    if change.change_size:
        return "which is within the error of the measurement"
    return change.explanation and f"with no verdict: {change.explanation[0].lower()}{change.explanation[1:-1]}"


def _withheld(measure: Measure, before: Reading, after: Reading, differed: Sequence[str], is_judged: bool) -> str:
    if before.set_by_machine or after.set_by_machine:
        return "A machine set this figure, so it says nothing about the patient."
    if doubt := after.doubt or before.doubt:
        return f"The {'later' if after.doubt else 'earlier'} figure is in doubt: {doubt.rstrip('.')}."
    if differed:
        return f"The walks were not alike: {'; '.join(differed)}."
    if measure.name == "4m":
        return "The 4-metre walk is poor for judging change (Bohannon). The 10-metre walk is better."
    if is_judged and None in (before.error, after.error):
        return "The figure is an estimate whose own error is not known."
    return ""


def _importance(measure: Measure, size: float) -> tuple[ChangeSize | None, str]:
    thresholds = important_changes(measure.name, measure.group)
    if not thresholds:
        return None, "No size is published at which it matters to a patient."
    reached = [threshold for threshold in thresholds if size >= threshold.change - _ROUNDING]
    threshold = reached[-1] if reached else thresholds[0]
    meaning = f"{threshold.text[0].lower()}{threshold.text[1:]} ({threshold.source})"
    amount = f"{measure.text(threshold.change)} {measure.unit}"
    if not reached:
        return "small", f"It falls short of the {amount} that is {meaning}."
    return threshold.size, f"A change of {amount} or more is {meaning}."


def _told_apart(measure: Measure, size: float, limit: float) -> tuple[str, str]:
    """With more digits where the usual ones would show a change that equals the limit which it exceeds."""
    texts = measure.text(size), measure.text(limit)
    decimals = len(texts[0].partition(".")[2]) + 1
    return (f"{size:.{decimals}f}", f"{limit:.{decimals}f}") if texts[0] == texts[1] else texts


def _signed(text: str, change: float) -> str:
    return f"+{text}" if change > 0 and text.strip("0.") else text


def _day(reading: Reading) -> date:
    return reading.at.astimezone().date()
