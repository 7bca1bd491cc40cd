"""The sections of a report that only force plates, or only two leg sensors, have."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from gaithost.clinic.database.connection import Database
from gaithost.clinic.progress.before_after import BeforeAfter
from gaithost.clinic.progress.gait_types import GaitTypes
from gaithost.clinic.progress.history import History, Walk
from gaithost.clinic.progress.summary import day_words
from gaithost.clinic.records.charts import charts_named
from gaithost.clinic.records.conditions import ConditionsForm
from gaithost.errors import GaithostError
from gaithost.outcomes.conditions import differences
from gaithost.reports.charts.model import Chart, Line, Panel
from gaithost.reports.pdf.content import Section, Table, Text

_MOST_PERIODS = 12


def before_after_section(found: BeforeAfter) -> Section:
    if not found.rows:
        return Text("Within the session", (found.note,))
    rows = tuple((row.label, *row.texts, row.unit, row.remark) for row in found.rows)
    headings = ("Figure", *found.headings, "Change", "Unit", "Remark")
    return Table("Within the session", headings, rows, (4, 4.2, 4.4, 1.7, 1.2, 4), range(1, 4), found.note)


def gait_type_table(found: GaitTypes) -> Table:
    every = found.periods
    shown = every if len(every) <= _MOST_PERIODS else [every[0], *every[1 - _MOST_PERIODS :]]
    rows = tuple(
        (
            " to ".join(dict.fromkeys(map(day_words, (each.first_at, each.last_at)))),
            str(len(each.session_ids)),
            each.conditions_text,
            each.text,
            (each.own_label or "–").replace("_", " "),
        )
        for each in shown
    )
    notes = [f"The first and the latest {len(shown) - 1} of {len(every)} periods."] * (len(shown) < len(every))
    headings = ("When", "Walks", "How", "By the model", "Therapist’s label")
    return Table("Gait type over time", headings, rows, (4.1, 1.1, 2.8, 6.4, 2.6), note=" ".join(notes + found.notes))


def gaitograms(database: Database, history: History, wanted: ConditionsForm | None) -> Iterator[Section]:
    """The gaitograms of the baseline and the latest session on force plates, side by side and to one scale."""
    drawn = [(walk, paths) for walk in _baseline_and_latest(history, wanted) if (paths := _paths(database, walk))]
    if not drawn:
        return
    # The dynamic path comes last, where there is one. Two sessions are compared only in the same frame.
    shared = [title for title in drawn[-1][1] if title in drawn[0][1]]
    drawn, frame = (drawn, shared[-1]) if shared else (drawn[-1:], list(drawn[-1][1])[-1])
    panels = [
        replace(paths[frame], title=f"{day_words(walk.session.dated_at)}, {walk.conditions.text}")
        for walk, paths in drawn
    ]
    title = f"Gaitograms: the path of the centre of pressure ({frame.partition(':')[0].lower()})"
    yield Chart("gaitograms", title, _to_one_scale(panels), row_height_in=4.4)
    doubts = (walk.doubt or walk.figures.get("intersection_ml_symmetry_pct", {}).get("doubt") for walk, _ in drawn)
    yield Text("", tuple(f"In doubt: {doubt}." for doubt in dict.fromkeys(doubts) if doubt), 6.8)


def _baseline_and_latest(history: History, wanted: ConditionsForm | None) -> list[Walk]:
    walks = [
        walk
        for walk in history.walks
        if walk.session.instrument == "plates" and walk.session.started_at and walk.value("cadence_spm") is not None
        if wanted is None or wanted.admits(walk.conditions)
    ]
    if baseline_on := history.patient.baseline_on:
        earlier = [walk for walk in walks[:-1] if walk.session.dated_at.astimezone().date() >= baseline_on]
    else:
        earlier = [walk for walk in walks[:-1] if not differences(walk.conditions, walks[-1].conditions)] or walks[:-1]
    return earlier[:1] + walks[-1:]


def _paths(database: Database, walk: Walk) -> dict[str, Panel]:
    try:
        [chart] = charts_named(database, walk.session.id, "gaitogram")[1]
    except GaithostError:  # Forces alone show no path.
        return {}
    return {panel.title: panel for panel in chart.panels if isinstance(panel.layers[0], Line)}


def _to_one_scale(panels: Sequence[Panel]) -> tuple[Panel, ...]:
    """Gives each panel an invisible line through the outer corners of all, so that they get the same axes."""
    lines = [layer for panel in panels for layer in panel.layers if isinstance(layer, Line)]
    x, y = np.concatenate([line.x for line in lines]), np.concatenate([line.y for line in lines])
    corners = Line(np.array([np.nanmin(x), np.nan, np.nanmax(x)]), np.array([np.nanmin(y), np.nan, np.nanmax(y)]))
    return tuple(replace(panel, layers=(*panel.layers, corners)) for panel in panels)
