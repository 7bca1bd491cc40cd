"""Gait analysis for five instruments: `analyze(read("walk.csv"))`. See docs/python.md.

The names below load on first use, so that the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gaithost.analysis import analyze
    from gaithost.errors import GaithostError, InputError
    from gaithost.options import Options
    from gaithost.readers import read, read_sessions
    from gaithost.recording import Recording
    from gaithost.reports.export import table
    from gaithost.result import Metric, Result

__version__ = "0.2.0"
__all__ = [
    "GaithostError", "InputError", "Metric", "Options", "Recording", "Result",
    "analyze", "read", "read_sessions", "table",
]  # fmt: skip

_HOMES = {
    "GaithostError": "errors",
    "InputError": "errors",
    "Metric": "result",
    "Options": "options",
    "Recording": "recording",
    "Result": "result",
    "analyze": "analysis",
    "read": "readers",
    "read_sessions": "readers",
    "table": "reports.export",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'gaithost' has no attribute {name!r}")
    return getattr(import_module(f"gaithost.{_HOMES[name]}"), name)
