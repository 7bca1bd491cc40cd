"""Goals beside where the patient stands."""

from datetime import date

from gaithost.clinic.database.tables import Goal
from gaithost.clinic.fields import View
from gaithost.outcomes.change import Measure
from gaithost.outcomes.goals import AIMS, State, goal_state


class GoalView(View):
    measure: str
    label: str
    unit: str
    target: float
    target_text: str
    due_on: date
    latest_text: str | None
    """The latest sound value of the patient's own; for daily steps, the mean of the last week's whole days."""
    state: State


def goal_view(goal: Goal, latest: float | None) -> GoalView:
    aim = AIMS[goal.measure]
    measure = Measure(goal.measure, aim.unit)
    latest_text = None if latest is None else measure.text(latest)
    # A value that is shown as the target has reached it.
    shown = None if latest_text is None else float(latest_text.replace(",", ""))
    return GoalView(
        measure=goal.measure,
        label=aim.label,
        unit=aim.unit,
        target=goal.target,
        target_text=measure.text(goal.target),
        due_on=goal.due_on,
        latest_text=latest_text,
        state=goal_state(goal.measure, goal.target, goal.due_on, shown, date.today()),
    )
