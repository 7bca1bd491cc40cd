"""A result's metrics arranged for reading, the same in the terminal, on a page and in a PDF.

It works on the result's JSON, which is what the records keep.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gaithost.analysis.parameters import MACHINE_SPEED_NOTE, NO_WALKING
from gaithost.events import SIDES, Side
from gaithost.instruments import instrument_named
from gaithost.names import label_of
from gaithost.reports.leanings import leaning_of
from gaithost.reports.meanings import meaning_of

MetricJson = Mapping[str, Any]
_DECIMALS = {"s": 2, "m": 2, "m/s": 2, "steps": 0, "mm": 0, "bpm": 0, "N": 0}


@dataclass(frozen=True)
class Row:
    """One quantity with its texts: for both legs and for each, empty where it has none."""

    name: str
    label: str
    unit: str
    both: str
    left: str
    right: str
    estimated: bool
    remark: str
    """Why a value is missing, or what must be known beside it."""
    meaning: str = ""
    """What the figure is, in a sentence."""
    leaning: str = ""
    """For a difference between the legs: which leg, and which way."""
    is_known: bool = True


def number_text(value: float, unit: str) -> str:
    # Hundredths suit a stride, but not a day's walking time or distance.
    is_whole = isinstance(value, int) or (unit in ("s", "m") and abs(value) >= 100)
    decimals = 0 if is_whole else _DECIMALS.get(unit, 1)
    return f"{value:z,.{decimals}f}"


def value_text(metric: MetricJson | None) -> str:
    if metric is None:
        return ""
    if metric["value"] is None:
        return "–"
    text = number_text(metric["value"], metric["unit"])
    return f"{text} ± {number_text(metric['sd'], metric['unit'])}" if metric.get("sd") is not None else text


def remark_on(metric: MetricJson) -> str:
    doubt = metric.get("doubt") and f"in doubt: {metric['doubt']}"
    error = metric.get("error") and f"may be {number_text(metric['error'], metric['unit'])} {metric['unit']} off"
    return str(metric.get("reason") or doubt or "; ".join(filter(None, (metric.get("note"), error))))


def metric_rows(
    metrics: Mapping[str, MetricJson], instrument: str | None = None, injured: Side | None = None
) -> list[Row]:
    rows = []
    for name in dict.fromkeys(name.removeprefix("left_").removeprefix("right_") for name in metrics):
        both, left, right = cells = [metrics.get(name), *(metrics.get(f"{side}_{name}") for side in SIDES)]
        given = [metric for metric in cells if metric]
        estimated = any(metric.get("basis") == "estimated" for metric in given)
        texts = value_text(both), value_text(left), value_text(right)
        remark = next(filter(None, map(remark_on, given)), "")
        words = meaning_of(name, instrument), leaning_of(name, metrics, injured)
        is_known = any(metric["value"] is not None for metric in given)
        rows.append(Row(name, label_of(name), given[0]["unit"], *texts, estimated, remark, *words, is_known))
    return rows


def headline_rows(instrument: str, metrics: Mapping[str, MetricJson], injured: Side | None = None) -> list[Row]:
    """The instrument's three main figures, without their SD."""
    names = [name for name in instrument_named(instrument).headline if name in metrics]
    return metric_rows({name: {**metrics[name], "sd": None} for name in names}, instrument, injured)


def own_speed(metrics: Mapping[str, MetricJson]) -> Row | None:
    """The speed, if it is known and no machine set it. It then leads every headline."""
    speed = metrics.get("speed_m_s", {})
    if speed.get("value") is None or is_set_by_machine(speed):
        return None
    return metric_rows({"speed_m_s": {**speed, "sd": None}})[0]


def is_set_by_machine(metric: MetricJson) -> bool:
    """Set on a robotic walker, gait robot or treadmill, so a change in it says nothing about the patient."""
    return bool(metric.get("set_by_machine")) or MACHINE_SPEED_NOTE in metric.get("note", "")


def speed_first(speed: Row | None, headline: Sequence[Row]) -> list[Row]:
    return [speed, *(row for row in headline if row.name != speed.name)] if speed else list(headline)


def why_no_figures(headline: Sequence[Row]) -> str | None:
    """One line in place of a headline that has nothing but a count of steps, or not even that."""
    figures = [row for row in headline if row.name != "steps"]
    if not figures or any(row.is_known for row in figures):
        return None
    is_still = any(row.remark.startswith(("too few strides: 0,", NO_WALKING)) for row in figures)
    return f"There are no gait figures: {NO_WALKING if is_still else figures[-1].remark}."


def unknown_lines(rows: Sequence[Row]) -> list[str]:
    """The figures that have no value, with one line for each reason."""
    labels: dict[str, list[str]] = {}
    for row in (row for row in rows if not row.is_known):
        labels.setdefault(row.remark, []).append(row.label.lower())
    return [f"No {', '.join(unknown)}: {reason}." for reason, unknown in labels.items()]
