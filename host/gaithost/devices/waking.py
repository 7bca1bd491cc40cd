"""An ankle board's radio is off until someone wakes it. A caller who can tell them so may wait for that."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

HOW_TO_WAKE = (
    "turn it upside down and back twice, with a short pause after each turn, or hold its button for a second. "
    "It answers with two short buzzes"
)

ask_to_wake: ContextVar[Callable[[], None] | None] = ContextVar("ask_to_wake", default=None)


@contextmanager
def waiting_for_wake(ask: Callable[[], None]) -> Iterator[None]:
    """In this block, a search that finds no board calls `ask` and goes on for a minute."""
    before = ask_to_wake.set(ask)
    try:
        yield
    finally:
        ask_to_wake.reset(before)
