"""The report of a patient's progress."""

from collections.abc import Sequence

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.attachments import Export, file_name
from gaithost.clinic.database.connection import Database, find
from gaithost.clinic.database.tables import Patient
from gaithost.clinic.errors import NotFoundError
from gaithost.clinic.exports.printouts.common import (
    ESTIMATE_NOTE,
    about_patient,
    counted,
    day_text,
    dotted,
    marked,
    moment_text,
    origin,
    printed,
    shortened,
)
from gaithost.clinic.progress.charts import days_chart, progress_chart
from gaithost.clinic.progress.days import DailyUse, get_daily_use
from gaithost.clinic.progress.series import Progress, Series, get_progress
from gaithost.clinic.records.patients import get_patient
from gaithost.instruments import instrument_named
from gaithost.reports.pdf.content import Figure, Report, Table

_PANELS_A_ROW = 3
_MOST_SESSIONS = 30
_MOST_COLUMNS = 7


def export_progress_report(
    database: Database, actor: Actor, patient_id: int, instrument: str | None = None, metrics: list[str] | None = None
) -> Export:
    patient, use = get_patient(database, actor, patient_id), get_daily_use(database, actor, patient_id)
    progress = get_progress(database, actor, patient_id, instrument, metrics)
    known = [series for series in progress.series if series.points]
    if not known or not progress.instrument:
        raise NotFoundError("This patient has no dated session with figures to report yet.")
    times = [point.at for series in known for point in series.points]
    sessions = counted(progress.session_count - progress.undated_sessions)
    period = f"{sessions}, {' to '.join(dict.fromkeys(map(day_text, (min(times), max(times)))))}"
    drawn = _first([series for series in known if len(series.points) > 1], _PANELS_A_ROW * (2 if use.days else 3))
    charts = progress_chart(progress.model_copy(update={"series": drawn})), days_chart(use)
    report = Report(
        title=f"Gait progress · {instrument_named(progress.instrument).title}",
        name=patient.name,
        facts=(about_patient(patient), period, _about_use(use)),
        figures=tuple(map(_latest, known[:3])),
        warnings=_gaps_in(progress),
        charts=tuple(chart for chart in charts if chart.panels),
        tables=(_changes(known), _by_session(_first(known, _MOST_COLUMNS))),
        notes=(shortened(patient.notes),) if patient.notes else (),
        footer=origin(actor),
        simulated=progress.simulated or use.simulated,
    )
    content = printed(database, actor, report)
    with database.writing() as transaction:
        audit.note(transaction, actor, "exported", find(transaction, Patient, patient_id), "pdf")
    return Export(file_name(patient.name, "progress", suffix="pdf"), content)


def _first(known: list[Series], most: int) -> list[Series]:
    """Never a left without its right."""
    splits_a_pair = len(known) > most and known[most].name.startswith("right_")
    return known[: most - splits_a_pair]


def _about_use(use: DailyUse) -> str:
    if use.mean is None:
        return ""
    days = counted(use.logged_days, "logged day")
    return f"Daily use, mean of {days}: {use.mean.steps:,} steps (estimate), {use.mean.cued_min:.0f} minutes cued"


def _gaps_in(progress: Progress) -> tuple[str, ...]:
    texts = {
        "Left out, as their time is unknown: {}.": progress.undated_sessions,
        "Analysed by an earlier version, or with an earlier weight or injured side: {}.": progress.outdated_sessions,
    }
    return tuple(text.format(counted(count)) for text, count in texts.items() if count)


def _latest(series: Series) -> Figure:
    unit = "points" if series.unit == "%" else series.unit
    change = "" if series.change is None else f"{series.change_text} {unit} since the first"
    last = series.points[-1]
    remark = dotted(last.set_by_machine and "set by the machine", change, series.verdict)
    return Figure(_series_label(series), last.text, series.unit, remark)


def _changes(known: Sequence[Series]) -> Table:
    def line(series: Series) -> tuple[str, ...]:
        own = [point for point in series.points if not point.set_by_machine] or series.points
        values = own[0].text, own[-1].text, series.change_text or "–"
        return _series_label(series), *values, series.unit, dotted(series.verdict, series.explanation, series.note)

    note = ESTIMATE_NOTE
    headings = ("Figure", "First", "Latest", "Change", "Unit", "Remark")
    return Table("Change", headings, tuple(map(line, known)), (5, 1.6, 1.6, 1.6, 1.8, 6), range(1, 4), note)


def _by_session(known: Sequence[Series]) -> Table:
    every = sorted({(point.at, point.session_id) for series in known for point in series.points})
    shown = every if len(every) <= _MOST_SESSIONS else [every[0], *every[1 - _MOST_SESSIONS :]]
    columns = [
        {point.session_id: point.text + "*" * point.set_by_machine for point in series.points} for series in known
    ]
    lines = tuple((moment_text(at), *(column.get(session_id, "–") for column in columns)) for at, session_id in shown)
    note = f"The first and the latest {len(shown) - 1} of {len(every)} sessions. " * (len(shown) < len(every))
    note += "* Set by the machine, not the patient’s own." * any("*" in cell for line in lines for cell in line)
    headings = ("Session", *(f"{series.label} ({series.unit})" for series in known))
    return Table("Session by session", headings, lines, (1.45, *[1] * len(known)), range(1, len(headings)), note)


def _series_label(series: Series) -> str:
    return marked(series.label, any(point.basis == "estimated" for point in series.points))
