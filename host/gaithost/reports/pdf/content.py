"""What a report holds, as plain texts and charts."""

from dataclasses import dataclass

from gaithost.reports.charts.model import Chart


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    unit: str
    remark: str = ""
    meaning: str = ""
    leaning: str = ""
    """Which leg and which way, for a difference between the legs."""


@dataclass(frozen=True)
class Table:
    title: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    """A second line in a row's first cell explains the first, and is set in small print."""
    widths: tuple[float, ...]
    """In proportion to each other."""
    numbers: range = range(0)
    """The columns that are set flush right."""
    note: str = ""


@dataclass(frozen=True)
class Text:
    title: str
    paragraphs: tuple[str, ...]
    size: float = 8.5
    """In points."""


@dataclass(frozen=True)
class Letterhead:
    name: str = ""
    logo: bytes | None = None
    """A PNG."""


Section = Text | Table | Chart


@dataclass(frozen=True)
class Report:
    """A report's parts, in the order in which they are printed. An empty section is left out."""

    title: str
    name: str
    facts: tuple[str, ...] = ()
    """A line each."""
    opening: tuple[str, ...] = ()
    """The few sentences that a hurried reader needs."""
    figures: tuple[Figure, ...] = ()
    warnings: tuple[str, ...] = ()
    sections: tuple[Section, ...] = ()
    is_signed: bool = True
    signals: tuple[Chart, ...] = ()
    """Charts that are printed after the signature."""
    footer: str = ""
    simulated: bool = False
    letterhead: Letterhead = Letterhead()
    is_one_page: bool = False
