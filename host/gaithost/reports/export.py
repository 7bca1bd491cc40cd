"""A result as rows and files for other programs."""

from collections.abc import Iterator, Mapping, Sequence
from os.path import splitext
from typing import Any

from gaithost.recording import Recording
from gaithost.reports.spreadsheets import csv_bytes
from gaithost.reports.thesis_columns import THESIS_COLUMNS, thesis_row
from gaithost.result import Result, json_value, table_rows

_IDENTITY = ("file", "session", "instrument", "simulated")
_REMARKS = ("estimated", "not_known", "warnings")
SUMMARY_STARTS = (_IDENTITY, THESIS_COLUMNS[:2])
"""The first columns of a summary."""


def summary_row(name: str, result: Result, session: str = "", stacked: bool = False) -> dict[str, Any]:
    """One session's figures, each under its metric's name. For hips, the SWalker script's columns come first."""
    label = splitext(name)[0] + (f" session {session}" if stacked else "")
    row: dict[str, Any] = thesis_row(label, result) if result.instrument == "hips" else {}
    row |= dict(zip(_IDENTITY, (name, session, result.instrument, result.simulated), strict=True))
    reasons: dict[str, list[str]] = {}
    estimated = []
    for key, metric in result.metrics.items():
        json = metric.to_json()
        row[key] = json["value"]
        if json["value"] is None:
            reasons.setdefault(json["reason"], []).append(key)
        elif metric.basis == "estimated":
            estimated.append(key)
    row |= {f"{key}_sd": json_value(metric.sd) for key, metric in result.metrics.items() if metric.sd is not None}
    for key, effect in result.details.get("cue_effect", {}).items():
        row |= {f"cue_{key}_{part}": json_value(effect[part]) for part in ("difference", "low", "high", "verdict")}
    not_known = "; ".join(f"{', '.join(keys)}: {reason}" for reason, keys in reasons.items())
    return row | dict(zip(_REMARKS, (", ".join(estimated), not_known, " ".join(result.warnings)), strict=True))


def summary_table(rows: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """The rows of any mix of instruments under one order of columns, with the long texts last."""
    found = dict.fromkeys(name for row in rows for name in row)
    first = [name for name in (*THESIS_COLUMNS, *_IDENTITY) if name in found]
    names = [*first, *(name for name in found if name not in (*first, *_REMARKS)), *_REMARKS]
    return [{name: row.get(name, row["file"] if name == THESIS_COLUMNS[0] else None) for name in names} for row in rows]


def session_files(recording: Recording, result: Result, title: str) -> Iterator[tuple[str, bytes]]:
    """The events and each table as CSV, then each chart as PNG."""
    from gaithost.reports.charts import charts_of
    from gaithost.reports.figures import png

    yield "events.csv", csv_bytes(result.events.to_json(), ("time_s", "side", "event"))
    for name, table in result.tables.items():
        yield f"{name}.csv", csv_bytes(table_rows(table), list(table))
    for chart in charts_of(recording, result, recording.started_at):
        yield f"{chart.name}.png", png(chart, f"{title} (simulated)" if result.simulated else title)


def table(results: Mapping[str, Result]) -> list[dict[str, Any]]:
    """A row for each named result, as `pandas.DataFrame` takes them."""
    return summary_table([summary_row(name, result) for name, result in results.items()])
