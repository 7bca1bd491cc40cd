"""A result as a table in the terminal."""

from collections.abc import Mapping, Sequence
from typing import Any

from rich.table import Table
from rich.text import Text

from gaithost.instruments import instrument_named
from gaithost.names import label_of, unit_of
from gaithost.reports.console import plain_console, plain_table, print_warnings
from gaithost.reports.cue_answer import cue_answer
from gaithost.reports.summary import headline_rows, metric_rows, number_text, own_speed, speed_first

_SHORT_TABLES = ("days", "instructions")


def print_result(title: str, result: Mapping[str, Any], in_full: bool = True) -> None:
    """Prints a result's JSON: the headline, the warnings and, `in_full`, every metric."""
    console = plain_console()
    kind = instrument_named(result["instrument"]).title + (", simulated" if result["simulated"] else "")
    console.print(Text.assemble("\n", (title, "bold"), f" ({kind})"), soft_wrap=True)
    headline = [
        f"{row.label}: {row.both} {row.unit if row.unit != 'steps' else ''}".strip() + " (estimate)" * row.estimated
        for row in speed_first(own_speed(result["metrics"]), headline_rows(result["instrument"], result["metrics"]))
    ]
    console.print("   ".join(headline), style="bold")
    print_warnings(console, result["warnings"])
    if in_full:
        console.print(_metric_table(result["metrics"]))
        for name in _SHORT_TABLES:
            if result.get(name):
                console.print(_table_of(result[name]))
        print_cue_answer(result)


def print_cue_answer(result: Mapping[str, Any]) -> None:
    if answer := cue_answer(result):
        console = plain_console()
        console.print(Text(f"\n{answer.headline}", "bold"))
        for text in (answer.design, *(f"  {finding.sentence}" for finding in answer.findings), *answer.cautions):
            console.print(Text(text))


def _metric_table(metrics: Mapping[str, Any]) -> Table:
    rows = metric_rows(metrics)
    sided = any(row.left or row.right for row in rows)
    table = plain_table("Parameter")
    for heading in ("Both", "Left", "Right") if sided else ("Value",):
        table.add_column(heading, justify="right", no_wrap=True)
    table.add_column("Unit")
    table.add_column("", style="dim")
    for row in rows:
        remark = "; ".join(text for text in ("estimate" * row.estimated, row.remark) if text)
        table.add_row(row.label, row.both, *((row.left, row.right) if sided else ()), row.unit, remark)
    return table


def _table_of(rows: Sequence[Mapping[str, Any]]) -> Table:
    headings = [label_of(name) + (f" ({unit_of(name)})" if unit_of(name) else "") for name in rows[0]]
    table = plain_table(*headings)
    for row in rows:
        table.add_row(*(_cell(value, unit_of(name)) for name, value in row.items()))
    return table


def _cell(value: Any, unit: str) -> str:
    if value is None:
        return "–"
    return number_text(value, unit) if type(value) in (int, float) else str(value)
