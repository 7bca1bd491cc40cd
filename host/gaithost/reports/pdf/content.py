"""What a report holds, as plain texts and charts."""

from dataclasses import dataclass

from gaithost.reports.charts.model import Chart


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    unit: str
    remark: str = ""


@dataclass(frozen=True)
class Table:
    title: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    widths: tuple[float, ...]
    """In proportion to each other."""
    numbers: range = range(0)
    """The columns that are set flush right."""
    note: str = ""


@dataclass(frozen=True)
class Report:
    """Everything down to the charts is for the first page; the tables and notes follow."""

    title: str
    name: str
    facts: tuple[str, ...]
    """A line each."""
    figures: tuple[Figure, ...]
    warnings: tuple[str, ...]
    charts: tuple[Chart, ...]
    tables: tuple[Table, ...]
    notes: tuple[str, ...]
    footer: str
    simulated: bool
    leading: Table | None = None
    """An answer that goes before the charts."""
