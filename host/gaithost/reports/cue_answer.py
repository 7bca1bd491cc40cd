"""A result's `cue_effect` in plain sentences, the same on the page, in the PDF and in the terminal."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from gaithost.reports.meanings import meaning_of

Json = Mapping[str, Any]


@dataclass(frozen=True)
class Figure:
    label: str
    unit: str
    decimals: int
    lower: str
    higher: str
    least_span: float
    """The least range of its chart's axis, so that a trivial difference does not fill the chart."""

    def number(self, value: float, signed: bool = False) -> str:
        return f"{value:{'+' * signed}z.{self.decimals}f}".replace("-", "−")

    def amount(self, value: float) -> str:
        """A size, never rounded down to nothing."""
        return f"{self.number(max(abs(value), 10**-self.decimals))} {self.difference_unit}"

    @property
    def difference_unit(self) -> str:
        return "percentage points" if self.unit == "%" else self.unit


FIGURES = {
    "pain_score": Figure("Pain", "points", 1, "lower", "higher", 11),
    "speed_m_s": Figure("Speed", "m/s", 2, "slower", "faster", 0.2),
    "stride_time_s": Figure("Stride time", "s", 2, "shorter", "longer", 0.2),
    "stance_pct": Figure("Stance", "%", 1, "shorter", "longer", 6),
    "shank_range_deg": Figure("Shank range", "deg", 1, "smaller", "larger", 10),
    "stride_time_cv_pct": Figure("Stride time variability", "%", 1, "lower", "higher", 3),
    "swing_time_si_pct": Figure(
        "Swing time symmetry", "%", 1, "towards a longer left swing", "towards a longer right swing", 10
    ),
}
_INTERVALS = (
    "The intervals allow for warming up and tiring, and hold together with 95% confidence for all these figures."
)
_NOT_BLIND = (
    "The patient can feel which block is which, so what they expect may account for some or all of a difference."
)
_ONE_DAY = "This is one patient on one day: it says nothing of other patients, or of a lasting effect."
_NO_TRIAL = (
    "The recording does not say that the cue was switched in a random order, so a difference may have other causes."
)
_SHANK = "Shank range is how far the lower leg swings. It is not the ankle joint's range of motion."


@dataclass(frozen=True)
class Finding:
    """One figure. Its numbers are texts, with a dash for one that is not known."""

    name: str
    label: str
    unit: str
    off: str
    on: str
    difference: str
    interval: str
    verdict: str
    meaning: str
    about: str = ""
    """What the figure is."""

    @property
    def sentence(self) -> str:
        return f"{self.label}: {self.meaning}"


@dataclass(frozen=True)
class Answer:
    headline: str
    design: str
    findings: tuple[Finding, ...]
    cautions: tuple[str, ...]
    is_trial: bool

    @property
    def has_intervals(self) -> bool:
        return any(finding.interval != "–" for finding in self.findings)

    @property
    def sentences(self) -> list[str]:
        """For a summary: what was found, with the cautions that must go wherever it goes."""
        clear = [finding.sentence for finding in self.findings if finding.verdict != "unclear"]
        judged = [finding.sentence for finding in self.findings if finding.interval != "–"]
        return [self.headline, self.design, *(clear or judged), _NOT_BLIND, _ONE_DAY]


def cue_answer(result: Json) -> Answer | None:
    """From a result's JSON; None unless it has cued and uncued walking."""
    effect, blocks = result.get("cue_effect"), result.get("cue_blocks", ())
    if not effect:
        return None
    is_trial = any(block["cue_block"] for block in blocks)
    cautions = [_NOT_BLIND, _ONE_DAY, *[_NO_TRIAL] * (not is_trial), _INTERVALS]
    if effect["shank_range_deg"]["off"] is not None:
        cautions.append(_SHANK)
    findings = tuple(replace(_finding(name, row), about=meaning_of(name)) for name, row in effect.items())
    return Answer(_headline(effect), _design(blocks, is_trial), findings, tuple(cautions), is_trial)


def _headline(effect: Json) -> str:
    clear = [_change(name, row) for name, row in effect.items() if row["verdict"] != "unclear" and "doubt" not in row]
    if clear:
        return f"With the cue on, {_listed(clear)}."
    if any(row["verdict"] != "unclear" for row in effect.values()):
        return "The only differences are in figures that are in doubt."
    if all(row["low"] is None for row in effect.values()):
        return "There were too few blocks of steady walking to tell whether the cue made a difference."
    return "No clear difference was found between cue on and cue off."


def _change(name: str, row: Json) -> str:
    figure = FIGURES[name]
    if name == "swing_time_si_pct" and row["on"] * row["off"] > 0:
        return f"the two legs' swing times were {'more' if abs(row['on']) < abs(row['off']) else 'less'} even"
    verb = "moved" if name == "swing_time_si_pct" else "was"
    return f"{figure.label.lower()} {verb} {getattr(figure, row['verdict'])}"


def _design(blocks: list[Json], is_trial: bool) -> str:
    levels = sorted({block["cue_pct"] for block in blocks} - {0})
    cued = sum(block["cue_pct"] > 0 for block in blocks)
    at = f" at {levels[0]:g}%" + f" to {levels[-1]:g}%" * (len(levels) > 1) if levels else ""
    count = f"{cued} block{'s' * (cued != 1)} with the cue{at} and {len(blocks) - cued} without"
    return f"{count}, in random order." if is_trial else f"{count}."


def _finding(name: str, row: Json) -> Finding:
    figure = FIGURES[name]
    off, on, difference, low, high = (
        "–" if row[key] is None else figure.number(row[key], signed=key not in ("off", "on"))
        for key in ("off", "on", "difference", "low", "high")
    )
    interval = "–" if row["low"] is None else f"{low} to {high}"
    label = figure.label + " (estimate)" * (row.get("basis") == "estimated")
    meaning = _meaning(name, row) + (f" It is in doubt, as {row['doubt']}." if "doubt" in row else "")
    return Finding(name, label, figure.unit, off, on, difference, interval, row["verdict"], meaning)


def _meaning(name: str, row: Json) -> str:
    figure = FIGURES[name]
    if row["low"] is None:
        return f"not judged, as {row['reason']}."
    if row["verdict"] == "unclear":
        missed = f"{figure.amount(row['low'])} {figure.lower}, or {figure.amount(row['high'])} {figure.higher},"
        return f"no clear difference. Up to {missed} could have been missed."
    least, most = sorted((abs(row["low"]), abs(row["high"])))
    change = f"{figure.amount(row['difference'])} {getattr(figure, row['verdict'])}"
    return f"{change} with the cue, probably between {figure.number(least)} and {figure.number(most)}."


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))
