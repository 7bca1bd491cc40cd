"""A patient's goals: one for each measure, with a date."""

from datetime import date
from typing import Annotated

from pydantic import Field
from sqlalchemy import select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import Goal, Patient
from gaithost.clinic.errors import NotFoundError
from gaithost.clinic.fields import Form
from gaithost.errors import UsageError
from gaithost.outcomes.goals import AIMS

_MOST_DAYS_AWAY = 3650


class GoalForm(Form):
    target: Annotated[float, Field(ge=0)]
    due_on: date


def set_goal(database: Database, actor: Actor, patient_id: int, measure: str, form: GoalForm) -> None:
    """It takes the place of an earlier goal for that measure."""
    if measure not in AIMS:
        raise NotFoundError(f"No goal can be set for that. Choose from {', '.join(AIMS)}.")
    aim = AIMS[measure]
    if form.target > aim.most:
        raise UsageError(f"This goal is counted in {aim.unit}, and can be {aim.most:,g} at most.")
    if abs((form.due_on - date.today()).days) > _MOST_DAYS_AWAY:
        raise UsageError("The goal’s date is more than ten years away. Check the year.")
    with database.writing() as transaction:
        patient = find(transaction, Patient, patient_id)
        goal = goals_of(transaction, patient_id).get(measure) or Goal(patient_id=patient_id, measure=measure)
        goal.target, goal.due_on = form.target, form.due_on
        transaction.add(goal)
        audit.note(transaction, actor, "changed", patient, "goal")


def drop_goal(database: Database, actor: Actor, patient_id: int, measure: str) -> None:
    with database.writing() as transaction:
        patient, goal = find(transaction, Patient, patient_id), goals_of(transaction, patient_id).get(measure)
        if goal is None:
            raise NotFoundError("This patient has no such goal.")
        transaction.delete(goal)
        audit.note(transaction, actor, "changed", patient, "goal")


def goals_of(transaction: Transaction, patient_id: int) -> dict[str, Goal]:
    theirs = select(Goal).filter_by(patient_id=patient_id).order_by(Goal.due_on, Goal.id)
    return {goal.measure: goal for goal in transaction.scalars(theirs)}
