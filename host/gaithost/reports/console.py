"""How tables and warnings look in the terminal."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table

_PIPED_WIDTH = 120


def plain_console() -> Console:
    """It takes no text for markup, as names and labels are the user's."""
    console = Console(highlight=False, markup=False, emoji=False)
    if not console.is_terminal:
        console.width = _PIPED_WIDTH
    return console


def plain_table(*headings: str) -> Table:
    return Table(*headings, box=box.SIMPLE_HEAD, pad_edge=False)


def print_warnings(console: Console, warnings: Sequence[str]) -> None:
    for warning in warnings:
        console.print(f"Warning: {warning}", style="yellow", soft_wrap=True)
