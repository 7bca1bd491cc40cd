"""A session's report."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.attachments import Export
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.tables import Json
from gaithost.clinic.errors import ConflictError
from gaithost.clinic.exports.printouts.common import (
    ESTIMATE_NOTE,
    about_patient,
    capitalised,
    dotted,
    marked,
    moment_text,
    origin,
    printed,
    shortened,
)
from gaithost.clinic.exports.printouts.cue import with_answer
from gaithost.clinic.exports.printouts.instruments import before_after_section
from gaithost.clinic.exports.sheets import session_file_name
from gaithost.clinic.progress.before_after import get_before_after
from gaithost.clinic.progress.cue_trials import get_answer
from gaithost.clinic.progress.pain import get_session_pain
from gaithost.clinic.records.charts import charts_named
from gaithost.clinic.records.classification import classify_session
from gaithost.clinic.records.comments import list_comments
from gaithost.clinic.records.patients import get_patient
from gaithost.clinic.records.sessions import SessionView, get_result, get_session
from gaithost.clinic.wording import CHOICE_WORDS, SETTING_TITLES, for_pages
from gaithost.errors import GaithostError
from gaithost.instruments import instrument_named
from gaithost.reports.charts.clock import span_text
from gaithost.reports.charts.model import Chart
from gaithost.reports.pdf.content import Figure, Report, Table, Text
from gaithost.reports.summary import Row, is_set_by_machine, number_text, speed_first
from gaithost.reports.symmetry_table import FORMULAS, MEASURES, Symmetry


def export_session_report(database: Database, actor: Actor, session_id: int) -> Export:
    session, result = get_session(database, actor, session_id), get_result(database, actor, session_id)
    if session.outdated:
        raise ConflictError("This session's figures are outdated. Analyse it again before making its report.")
    patient = get_patient(database, actor, session.patient.id) if session.patient else None
    row, charts = charts_named(database, session_id, None)
    pain = get_session_pain(database, actor, session_id).score
    remarks = [(each.time_s, each.text) for each in session.markers]
    remarks += [(each.time_s, each.text) for each in list_comments(database, actor, session_id)]
    timed = "\n".join(f"At {time_s:.1f} s: {text}" for time_s, text in sorted(remarks))
    is_on_plates = session.instrument == "plates"
    report = Report(
        title=f"Gait session · {instrument_named(session.instrument).title}",
        name=patient.name if patient else "Patient not named",
        facts=(
            about_patient(patient) if patient else "",
            dotted(_about_session(session), pain is not None and f"pain {pain} of 10"),
        ),
        opening=(
            _in_a_sentence(session),
            *filter(None, [session.no_figures]),
            *_gait_type(database, actor, session),
            *map(shortened, filter(None, [session.notes])),
        ),
        figures=() if session.no_figures else _tiles(session),
        warnings=(*_selection(session), *map(for_pages, session.warnings)),
        sections=(
            _instructions(result),
            *([before_after_section(get_before_after(database, actor, session_id))] if is_on_plates else []),
            _symmetry(session.symmetry),
            _all_figures(session),
            Text("Markers and comments", (shortened(timed),) if timed else ()),
        ),
        signals=_for_print(charts),
        footer=f"Session {session.id}, {moment_text(session.started_at)}. {origin(actor)}",
        simulated=session.simulated,
    )
    content = printed(database, actor, with_answer(report, get_answer(database, actor, session_id)))
    audit.note_alone(database, actor, "exported", row, "pdf")
    return Export(session_file_name(row, "report", "pdf"), content)


def _about_session(session: SessionView) -> str:
    length = f"{session.duration_s:.0f} s" if session.duration_s < 120 else f"{session.duration_s / 60:.0f} min"
    device, therapist = session.device and session.device.name, session.therapist and session.therapist.name
    label = session.gait_label and f"labelled {session.gait_label.replace('_', ' ')}"
    return dotted(moment_text(session.started_at), length, session.place, device, therapist, label)


def _in_a_sentence(session: SessionView) -> str:
    def told(name: str, unit: str) -> str:
        metric = session.metrics.get(name, {})
        if metric.get("value") is None or metric.get("doubt"):
            return ""
        about, whose = "about " * (metric["basis"] == "estimated"), " (set by the machine)" * is_set_by_machine(metric)
        return f"{about}{number_text(metric['value'], metric['unit'])} {unit}{whose}"

    pace = " and ".join(filter(None, (told("speed_m_s", "m/s"), told("cadence_spm", "steps a minute"))))
    return f"{'Walked at ' + pace if pace else 'Recorded'} ({session.conditions_text})."


def _gait_type(database: Database, actor: Actor, session: SessionView) -> Iterable[str]:
    try:
        found = classify_session(database, actor, session.id)
    except GaithostError:  # Not two leg sensors, no model, or one that does not suit the recording.
        return
    like = f"unsure, as {found['reason']}" if found["reason"] else f"most like {found['label'].replace('_', ' ')}"
    yield " ".join([f"Gait type, by the model “{found['model']['name']}”: {like}.", found["note"], *found["warnings"]])


def _tiles(session: SessionView) -> tuple[Figure, ...]:
    sides = {each.figure.name: each.sides for each in session.figures}
    return tuple(_tile(row, sides.get(row.name)) for row in speed_first(session.speed, session.headline))


def _tile(row: Row, sides: Row | None) -> Figure:
    both = sides and f"Left {sides.left}, right {sides.right} {sides.unit}"
    unit = "" if row.unit == "steps" or not row.is_known else row.unit
    remark = dotted(both, capitalised(row.remark))
    return Figure(marked(row.label, row.estimated), row.both, unit, remark, row.meaning, capitalised(row.leaning))


def _selection(session: SessionView) -> Iterable[str]:
    options, clock = session.options, (session.duration_s, session.started_at)
    if options.span:
        yield f"Only {span_text(options.span, *clock)} of the recording is analysed."
    if options.exclude:
        spans = ", ".join(span_text(span, *clock) for span in options.exclude)
        yield shortened(f"Left out of the analysis: {spans}.", 300)
    if options.block_pain:
        yield f"Pain was corrected after the trial, for block {', '.join(map(str, sorted(options.block_pain)))}."
    if options.settings:
        told = {SETTING_TITLES[name]: CHOICE_WORDS.get(str(value), value) for name, value in options.settings.items()}
        chosen = "; ".join(f"{title}: {value}" for title, value in told.items())
        yield shortened(f"Analysed with settings of its own. {chosen}.", 300)


def _for_print(charts: Sequence[Chart]) -> tuple[Chart, ...]:
    """Two charts at most. A long signal says little on paper, so it comes last, with two panels at most."""
    signals = [replace(chart, panels=chart.panels[:2]) for chart in charts if chart.timeline]
    return (*(chart for chart in charts if not chart.timeline), *reversed(signals))[:2]


def _instructions(result: Json) -> Table:
    rows = tuple(
        (each["side"].capitalize(), each["instruction"], f"{capitalised(each['reason'])}: {each['measured_pct']:.0f}%")
        for each in result.get("instructions", ())
    )
    return Table("Instructions for the patient", ("Foot", "Instruction", "Why"), rows, (1, 2, 7))


def _all_figures(session: SessionView) -> Table:
    rows = sorted((row for row in session.table if row.is_known), key=lambda row: row.name != "speed_m_s")
    has_sides = any(row.left or row.right for row in rows)
    values = ("Both", "Left", "Right") if has_sides else ("Value",)
    lines = tuple(
        (marked(row.label, row.estimated), *(row.both, row.left, row.right)[: len(values)], row.unit, _about(row))
        for row in rows
    )
    widths = (4.4, *[2.7] * len(values), 2.05, 8.2 if has_sides else 11)
    note = " ".join([f"Mean ± standard deviation. {ESTIMATE_NOTE}", *(() if session.no_figures else session.unknown)])
    headings = ("Figure", *values, "Unit", "What it is")
    return Table("All figures", headings, lines, widths, range(1, 1 + len(values)), note)


def _about(row: Row) -> str:
    return " ".join([*(f"{capitalised(text)}." for text in (row.leaning, row.remark) if text), row.meaning])


def _symmetry(symmetries: Sequence[Symmetry]) -> Table:
    lines = tuple(
        (
            f"{marked(each.sides.label, each.index.estimated)}, {each.sides.unit}",
            capitalised(each.index.leaning),
            each.sides.left,
            each.sides.right,
            *each.measures,
        )
        for each in symmetries
        if each.index.is_known
    )
    return Table(
        "Symmetry",
        ("Figure", "Which leg", "Left", "Right", *MEASURES.values()),
        lines,
        (2.3, 3.2, 0.85, 0.85, 1.25, 1.25, 1.8, 1.25),
        range(2, 8),
        FORMULAS,
    )
