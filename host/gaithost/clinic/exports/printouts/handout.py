"""One page for the patient to take home: their steps, their goals, and how to wear the device."""

from dataclasses import replace

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.attachments import Export, file_name
from gaithost.clinic.database.connection import Database
from gaithost.clinic.exports.printouts.common import origin, printed
from gaithost.clinic.progress.charts import days_chart
from gaithost.clinic.progress.days import DailyUse, daily_use_of
from gaithost.clinic.progress.goals import GoalView
from gaithost.clinic.progress.history import get_history
from gaithost.clinic.progress.summary import day_words, summary_of
from gaithost.outcomes.goals import DAILY_STEPS
from gaithost.reports.pdf.content import Report, Text

_LARGE_PRINT = 12.0
_DAYS_SHOWN = 28
_WEARING = (
    "1. Strap it on just above {ankle}. Any way round will do, but it must not slide.",
    "2. Switch it on and walk. It vibrates while that foot is on the ground, and is quiet when you rest.",
    "3. Charge it every night, and leave it switched on. Never charge it while you wear it. Take it off to wash.",
    "4. If it rattles quickly for a second or so, or stops vibrating, the battery is low: charge it.",
    "5. If it hurts, irritates your skin or gets warm, take it off and tell your therapist.",
    "6. Bring it to each visit, so that your therapist can read your steps.",
)


def export_handout(database: Database, actor: Actor, patient_id: int) -> Export:
    history = get_history(database, actor, patient_id)
    patient, use = history.patient, daily_use_of(history)
    steps = days_chart(use.model_copy(update={"days": use.days[-_DAYS_SHOWN:]}))
    ankle = f"your {patient.injured} ankle" if patient.injured else "the ankle that your therapist chose"
    report = Report(
        title="Your walking",
        name=patient.name,
        sections=(
            Text("Your steps", (_about_steps(use),), _LARGE_PRINT),
            replace(steps, title="", panels=steps.panels[:1]),
            Text("Your goals", tuple(map(_about_goal, summary_of(history).goals)), _LARGE_PRINT),
            Text("How to wear the device", tuple(line.format(ankle=ankle) for line in _WEARING), _LARGE_PRINT),
        ),
        is_signed=False,
        footer=origin(actor),
        simulated=use.simulated,
        is_one_page=True,
    )
    content = printed(database, actor, report)
    audit.note_alone(database, actor, "exported", patient, "handout")
    return Export(file_name(patient.name, "handout", suffix="pdf"), content)


def _about_steps(use: DailyUse) -> str:
    if use.last_week_steps is None:
        return "The device counts your steps. After a few days of wearing it, your therapist can show you how many."
    return f"In the week to {day_words(use.days[-1].date)} you walked about {use.last_week_steps:,} steps a day."


def _about_goal(goal: GoalView) -> str:
    target = (
        f"{goal.target_text} steps a day"
        if goal.measure == DAILY_STEPS
        else f"{goal.label}: {goal.target_text} {goal.unit}"
    )
    now = (
        " You have reached it."
        if goal.state == "reached"
        else f" You are at {goal.latest_text}." * bool(goal.latest_text)
    )
    return f"{target} by {day_words(goal.due_on)}.{now}"
