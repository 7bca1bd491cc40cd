"""The walker's step list, and the therapist's comments on steps or on any other moment."""

from datetime import datetime
from typing import Annotated

import numpy as np
from pydantic import Field
from sqlalchemy import select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import Json, Session, StepComment
from gaithost.clinic.fields import Form, Named, Notes, View
from gaithost.clinic.records.results import document_of, find_session
from gaithost.errors import UsageError

# A comment made in a live view carries the board's time for the step, which the laptop may place a little apart.
_SAME_STEP_S = 1.0


class CommentChange(Form):
    text: Annotated[Notes, Field(min_length=1)]


class CommentForm(CommentChange):
    time_s: Annotated[float, Field(ge=0)]
    """The step's `time_s`."""


class CommentView(View):
    id: int
    time_s: float
    text: str
    author: Named | None
    created_at: datetime


def add_comment(database: Database, actor: Actor, session_id: int, form: CommentForm) -> CommentView:
    with database.writing() as transaction:
        session = find_session(transaction, session_id)
        if form.time_s > session.duration_s + _SAME_STEP_S:
            raise UsageError(f"The recording ends at {session.duration_s:.1f} s, before {form.time_s:g} s.")
        comment = StepComment(session_id=session.id, author_id=actor.id, **form.model_dump())
        transaction.add(comment)
        audit.note(transaction, actor, "changed", session, "comment added")
        return CommentView.model_validate(comment)


def change_comment(database: Database, actor: Actor, comment_id: int, form: CommentChange) -> CommentView:
    with database.writing() as transaction:
        comment = find(transaction, StepComment, comment_id)
        comment.text = form.text
        audit.note(transaction, actor, "changed", find_session(transaction, comment.session_id), "comment changed")
        return CommentView.model_validate(comment)


def remove_comment(database: Database, actor: Actor, comment_id: int) -> None:
    with database.writing() as transaction:
        comment = find(transaction, StepComment, comment_id)
        audit.note(transaction, actor, "changed", find_session(transaction, comment.session_id), "comment removed")
        transaction.delete(comment)


def list_comments(database: Database, actor: Actor, session_id: int) -> list[CommentView]:
    with database.reading() as transaction:
        session = find_session(transaction, session_id)
        comments = comments_of(transaction, session)
    audit.saw(database, actor, session)
    return comments


def list_steps(database: Database, actor: Actor, session_id: int) -> list[Json]:
    """The rows of `walker_steps`, each with its `comments`. Empty for the other instruments."""
    with database.reading() as transaction:
        session = find_session(transaction, session_id)
        steps = commented(document_of(session).get("walker_steps", []), comments_of(transaction, session))
    audit.saw(database, actor, session)
    return steps


def comments_of(transaction: Transaction, session: Session) -> list[CommentView]:
    in_order = select(StepComment).filter_by(session_id=session.id).order_by(StepComment.time_s, StepComment.id)
    return [CommentView.model_validate(comment) for comment in transaction.scalars(in_order)]


def commented(steps: list[Json], comments: list[CommentView]) -> list[Json]:
    rows: list[Json] = [{**step, "comments": []} for step in steps]
    time_s = np.array([step["time_s"] for step in steps])
    for comment in comments if steps else ():
        nearest = int(np.abs(time_s - comment.time_s).argmin())
        if abs(time_s[nearest] - comment.time_s) <= _SAME_STEP_S:
            rows[nearest]["comments"].append(comment)
    return rows
