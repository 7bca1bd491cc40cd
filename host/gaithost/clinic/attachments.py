"""A file that a user downloads."""

import re
import threading
from dataclasses import dataclass

DRAWING = threading.Lock()  # matplotlib is not thread-safe.


@dataclass(frozen=True)
class Export:
    name: str
    content: bytes


def file_name(*parts: str, suffix: str) -> str:
    """Keeps letters of every script, and nothing that a file system or a header would take for more than text."""
    words = (re.sub(r'[\s\x00-\x1f\x7f<>:"/\\|?*%;\u202a-\u202e\u2066-\u2069]+', " ", part)[:40] for part in parts)
    return f"{' '.join(filter(None, map(str.strip, words))).lstrip('.- ')}.{suffix}"
