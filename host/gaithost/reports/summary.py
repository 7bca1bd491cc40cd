"""A result's metrics arranged for reading, the same in the terminal, on a page and in a PDF.

It works on the result's JSON, which is what the records keep.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gaithost.events import SIDES
from gaithost.instruments import instrument_named
from gaithost.names import label_of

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


def number_text(value: float, unit: str) -> str:
    decimals = 0 if isinstance(value, int) else _DECIMALS.get(unit, 1)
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


def metric_rows(metrics: Mapping[str, MetricJson]) -> list[Row]:
    rows = []
    for name in dict.fromkeys(name.removeprefix("left_").removeprefix("right_") for name in metrics):
        both, left, right = cells = [metrics.get(name), *(metrics.get(f"{side}_{name}") for side in SIDES)]
        given = [metric for metric in cells if metric]
        remarks = [remark for metric in given if (remark := remark_on(metric))]
        estimated = any(metric.get("basis") == "estimated" for metric in given)
        texts = value_text(both), value_text(left), value_text(right)
        rows.append(Row(name, label_of(name), given[0]["unit"], *texts, estimated, remarks[0] if remarks else ""))
    return rows


def headline_rows(instrument: str, metrics: Mapping[str, MetricJson]) -> list[Row]:
    """The three figures to show first, without their SD."""
    names = [name for name in instrument_named(instrument).headline if name in metrics]
    return metric_rows({name: {**metrics[name], "sd": None} for name in names})
