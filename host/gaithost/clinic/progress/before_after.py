"""A force-plate session in two parts: before and after an instruction or a change of support (Spelitz 2020, 9.4.3)."""

from dataclasses import replace

from gaithost.analysis import analyze
from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.tables import Json
from gaithost.clinic.fields import View
from gaithost.clinic.records.results import analysed, as_options
from gaithost.errors import UsageError
from gaithost.names import label_of
from gaithost.reports.meanings import meaning_of
from gaithost.reports.summary import number_text, value_text
from gaithost.result import FEWEST_FOR_A_MEAN

_FIGURES = (
    "left_step_length_m",
    "right_step_length_m",
    "left_swing_ratio_pct",
    "right_swing_ratio_pct",
    "force_difference_pct",
    "support_ratio_pct",
    "total_timing_error_pct",
    "gait_discrepancy_pct",
)
_NOTE = (
    "Mean ± standard deviation over the cycles. A positive force difference is more on the right. No test-retest "
    "error is known for these figures, so no change is judged."
)


class Row(View):
    name: str
    label: str
    unit: str
    meaning: str
    before: Json
    after: Json
    """Metrics, as in a result."""
    texts: tuple[str, str, str]
    """Before, after and the change."""
    remark: str


class BeforeAfter(View):
    headings: tuple[str, str] = "", ""
    """Each part, with its cycles."""
    rows: list[Row] = []  # noqa: RUF012
    note: str
    """How to read the rows, or why there are none."""


def get_before_after(database: Database, actor: Actor, session_id: int) -> BeforeAfter:
    """Each part has the figures that choosing its cycles would give. With no cycle named, the parts are the halves."""
    session, recording, whole = analysed(database, session_id)
    if session.instrument != "plates":
        raise UsageError("Only a session on force plates has cycles to compare.")
    audit.saw(database, actor, session)
    options, cycles = as_options(session.result.options), whole.tables["cycles"]["cycle"].tolist()
    if len(cycles) < 2 * FEWEST_FOR_A_MEAN:
        return BeforeAfter(note=f"Too few cycles to compare: {len(cycles)}, and {2 * FEWEST_FOR_A_MEAN} are needed.")
    chosen = options.settings.get("after_from_cycle")
    split = cycles[len(cycles) // 2] if chosen is None else int(float(chosen))
    earliest, latest = cycles[FEWEST_FOR_A_MEAN], cycles[-FEWEST_FOR_A_MEAN]
    if not earliest <= split <= latest:
        return BeforeAfter(note=f"Each part needs {FEWEST_FOR_A_MEAN} cycles: choose from {earliest} to {latest}.")
    parts = f"{cycles[0]}-{split - 1}", f"{split}-{cycles[-1]}"
    before, after = (
        analyze(recording, replace(options, settings={**options.settings, "cycles": part})).metrics for part in parts
    )
    names = ("First half", "Second half") if chosen is None else ("Before", "After")
    rows = [_row(name, before[name].to_json(), after[name].to_json()) for name in _FIGURES]
    return BeforeAfter(
        headings=(f"{names[0]}, cycles {parts[0]}", f"{names[1]}, cycles {parts[1]}"),
        rows=[row for row in rows if (row.before["value"], row.after["value"]) != (None, None)],
        note=_NOTE,
    )


def _row(name: str, before: Json, after: Json) -> Row:
    unit, change = before["unit"], "–"
    doubt, reason = (before.get(key) or after.get(key) for key in ("doubt", "reason"))
    if not reason:
        change = number_text(after["value"] - before["value"], unit)
        change = f"+{change}" if after["value"] > before["value"] and change.strip("0.") else change
    return Row(
        name=name,
        label=label_of(name),
        unit=unit,
        meaning=meaning_of(name),
        before=before,
        after=after,
        texts=(value_text(before), value_text(after), change),
        remark=reason or (f"in doubt: {doubt}" if doubt else before.get("note", "")),
    )
