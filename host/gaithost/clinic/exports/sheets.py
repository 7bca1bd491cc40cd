"""Sessions and progress as CSV, XLSX and PNG files. Every export is logged."""

from datetime import datetime
from typing import Literal

from gaithost.arrays import Span
from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.accounts.users import Preferences, get_user
from gaithost.clinic.attachments import DRAWING, Export, file_name
from gaithost.clinic.database.connection import Database, find
from gaithost.clinic.database.tables import Json, Patient, Session, WalkingTest
from gaithost.clinic.errors import NotFoundError
from gaithost.clinic.progress.charts import days_chart, progress_chart
from gaithost.clinic.progress.days import get_daily_use
from gaithost.clinic.progress.pain import pain_scores, score_of
from gaithost.clinic.progress.series import get_progress
from gaithost.clinic.records.charts import charts_named, zoomed
from gaithost.clinic.records.comments import commented, comments_of
from gaithost.clinic.records.conditions import Stated
from gaithost.clinic.records.figures import figures_of
from gaithost.clinic.records.results import document_of, find_session, recording_of, tables_of
from gaithost.clinic.records.sessions import sessions_with_summaries
from gaithost.clinic.records.walking_tests import tests_of
from gaithost.names import label_of
from gaithost.outcomes.walking_tests import PROTOCOLS
from gaithost.readers import plain_csv
from gaithost.reports.charts.model import Chart
from gaithost.reports.spreadsheets import csv_bytes, xlsx_bytes
from gaithost.reports.summary import is_set_by_machine

Sheet = Literal["csv", "xlsx"]


def session_file_name(session: Session, what: str, suffix: str) -> str:
    when = f"{session.started_at.astimezone():%Y-%m-%d %H%M}" if session.started_at else f"session {session.id}"
    return file_name(session.patient.name if session.patient else "", when, session.instrument, what, suffix=suffix)


def export_session(database: Database, actor: Actor, session_id: int, suffix: Sheet, table: str = "metrics") -> Export:
    """A workbook has every table as a sheet; a CSV file has the one named."""
    with database.reading() as transaction:
        session = find_session(transaction, session_id)
        document, comments, about = (
            document_of(session),
            comments_of(transaction, session),
            _about(session, Stated(transaction, session.patient_id)),
        )
        figures, about["pain_score"] = figures_of(session), score_of(transaction, session)
    effects = [{"figure": name, **row} for name, row in document.get("cue_effect", {}).items()]
    sheets = {
        "metrics": [
            {"name": name, "label": label_of(name), **metric, "simulated": session.simulated}
            for name, metric in figures.items()
        ],
        "session": [{"field": name, "value": value} for name, value in about.items()],
        **tables_of(document),
        **({"cue_effect": effects} if effects else {}),
        "warnings": [{"warning": warning} for warning in document["warnings"]],
        "comments": [{"time_s": c.time_s, "text": c.text, "author": c.author and c.author.name} for c in comments],
    }
    if "walker_steps" in sheets:
        steps = commented(sheets["walker_steps"], comments)
        sheets["walker_steps"] = [{**step, "comments": "; ".join(c.text for c in step["comments"])} for step in steps]
    if table not in sheets:
        raise NotFoundError(f"This session has no such table. It has: {', '.join(sheets)}.")
    content = _spreadsheet(sheets, suffix, table)
    audit.note_alone(database, actor, "exported", session, suffix)
    return Export(session_file_name(session, table if suffix == "csv" else "", suffix), content)


def export_recording(database: Database, actor: Actor, session_id: int) -> Export:
    """The raw samples as plain CSV, which `gaithost analyze` reads."""
    with database.reading() as transaction:
        session = find_session(transaction, session_id)
        recording = recording_of(transaction, session)
    if not len(recording.time_s):
        raise NotFoundError("This session is a step log with no raw samples. Export its events instead.")
    audit.note_alone(database, actor, "exported", session, "recording")
    return Export(session_file_name(session, "recording", "csv"), plain_csv.csv_bytes(recording))


def export_chart(database: Database, actor: Actor, session_id: int, name: str, span: Span | None = None) -> Export:
    session, [chart] = charts_named(database, session_id, name)
    content = _png(database, actor, zoomed(chart, span), session.simulated)
    audit.note_alone(database, actor, "exported", session, "png")
    return Export(session_file_name(session, chart.name, "png"), content)


def export_patient(database: Database, actor: Actor, patient_id: int, suffix: Sheet, table: str = "sessions") -> Export:
    """A row for each session with all its figures, and one for each day of use, pain score and walking test."""
    with database.reading() as transaction:
        patient = find(transaction, Patient, patient_id)
        stated = Stated(transaction, patient.id)
        tests = [_about_test(test, stated) for test in tests_of(transaction, patient.id)]
        rows = [
            _about(session, stated) | {"pain_score": score_of(transaction, session)} | _figures(session)
            for session in sessions_with_summaries(transaction, patient)
        ]
        pain = [
            {"scored_at": _local(each.scored_at), "pain_score": each.score, "session_id": each.session_id}
            for each in pain_scores(transaction, patient)
        ]
    days = [day.model_dump(mode="json") for day in get_daily_use(database, actor, patient_id).days]
    content = _spreadsheet({"sessions": rows, "days": days, "pain": pain, "tests": tests}, suffix, table)
    audit.note_alone(database, actor, "exported", patient, suffix)
    return Export(file_name(patient.name, table if suffix == "csv" else "progress", suffix=suffix), content)


def export_progress_chart(
    database: Database, actor: Actor, patient_id: int, name: Literal["progress", "days"], instrument: str | None = None
) -> Export:
    if name == "progress":
        progress = get_progress(database, actor, patient_id, instrument)
        chart, simulated = progress_chart(progress), progress.simulated
    else:
        use = get_daily_use(database, actor, patient_id)
        chart, simulated = days_chart(use), use.simulated
    if not chart.panels:
        raise NotFoundError("This patient has no dated sessions to draw that from yet.")
    content = _png(database, actor, chart, simulated)
    with database.writing() as transaction:
        patient = find(transaction, Patient, patient_id)
        audit.note(transaction, actor, "exported", patient, "png")
    return Export(file_name(patient.name, name, suffix="png"), content)


def _spreadsheet(sheets: dict[str, list[Json]], suffix: Sheet, table: str) -> bytes:
    if suffix == "csv":
        return csv_bytes(sheets[table])
    return xlsx_bytes({name: rows for name, rows in sheets.items() if rows})


def _png(database: Database, actor: Actor, chart: Chart, simulated: bool) -> bytes:
    from gaithost.reports.figures import png

    chosen = get_user(database, actor.id).preferences if actor.id else Preferences()
    with DRAWING:
        return png(chart, "simulated" if simulated else "", {"left": chosen.left_colour, "right": chosen.right_colour})


def _about(session: Session, stated: Stated) -> Json:
    return {
        "session_id": session.id,
        "patient": session.patient and session.patient.name,
        "started_at": _local(session.started_at),
        "instrument": session.instrument,
        "simulated": session.simulated,
        "duration_s": round(session.duration_s, 2),
        "therapist": session.therapist and session.therapist.name,
        "device": session.device and session.device.name,
        "place": session.place,
        "notes": session.notes,
        "analysed_span_s": _spans_text([session.options["span"]] if "span" in session.options else []),
        "excluded_spans_s": _spans_text(session.options.get("exclude", [])),
        "version": session.result.version,
        **vars(stated.of_session(session)),
        "in_progress": session.in_progress,
    }


def _about_test(test: WalkingTest, stated: Stated) -> Json:
    return {
        "performed_at": _local(test.performed_at),
        "kind": test.kind,
        "value": test.value,
        "unit": PROTOCOLS[test.kind].unit,
        "times_s": "; ".join(f"{time_s:g}" for time_s in test.times_s),
        **vars(stated.of_test(test)),
        "in_progress": test.in_progress,
        "simulated": test.simulated,
        "notes": test.notes,
    }


def _figures(session: Session) -> Json:
    metrics = figures_of(session)
    return {
        "in_doubt": " ".join(name for name, metric in metrics.items() if metric.get("doubt")),
        "estimated": " ".join(name for name, metric in metrics.items() if metric.get("basis") == "estimated"),
        "speed_set_by_machine": any(map(is_set_by_machine, metrics.values())),
        **{name: metric["value"] for name, metric in metrics.items()},
    }


def _spans_text(spans: list[Span]) -> str:
    return "; ".join(f"{start_s:g} to {end_s:g}" for start_s, end_s in spans)


def _local(time: datetime | None) -> str | None:
    return time.astimezone().isoformat(" ", "seconds") if time else None
