"""The answer of a cue trial, as the first page of its session's report."""

from dataclasses import replace

from gaithost.reports.cue_answer import Answer
from gaithost.reports.pdf.content import Report, Table


def with_answer(report: Report, answer: Answer | None) -> Report:
    if answer is None:
        return report
    rows = tuple(
        (f"{each.label}, {each.unit}\n{each.about}", each.off, each.on, each.difference, each.interval, each.meaning)
        for each in answer.findings
    )
    headings = ("Figure", "Cue off", "Cue on", "Difference", "95% interval", "What it means")
    note = " ".join((answer.design, *answer.cautions))
    table = Table("Cue on against cue off", headings, rows, (4.2, 1.2, 1.2, 1.6, 2.2, 4.5), range(1, 5), note)
    pictures = tuple(chart for chart in report.signals if chart.name == "cue_effect")
    signals = tuple(chart for chart in report.signals if chart not in pictures)
    return replace(
        report,
        opening=(answer.headline, *report.opening),
        sections=(table, *pictures, *report.sections),
        signals=signals,
    )
