"""What a check reports."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from gaithost.analysis.spans import total_s
from gaithost.arrays import Floats, Span
from gaithost.events import Side


@dataclass(frozen=True, eq=False)
class Finding:
    warning: str
    repairs: Mapping[str, Floats | None] = field(default_factory=dict)
    """Channels to replace, or with None to drop."""
    hides_steps: str | None = None
    """The reason to give for null figures, if steps would not show in such a signal."""
    side: Side | None = None
    """The one leg that is lost, of two."""
    lost: Sequence[Span] = ()
    """When steps could not be seen."""


def when(spans: Sequence[Span]) -> str:
    listed = ", ".join(f"{start_s:.1f} to {end_s:.1f} s" for start_s, end_s in spans[:3])
    return listed + (f" and {len(spans) - 3} more ({total_s(spans):.1f} s in all)" if len(spans) > 3 else "")
