"""Accounts: the first administrator, registration, approval, roles and preferences."""

import re
from collections.abc import Mapping
from datetime import datetime
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, ValidationError
from sqlalchemy import delete, select

from gaithost.clinic.accounts import audit, passwords
from gaithost.clinic.accounts.attempts import count_attempt, forget_attempts
from gaithost.clinic.accounts.audit import Actor, Role
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import Credential, User
from gaithost.clinic.errors import ConflictError, ForbiddenError, NotFoundError
from gaithost.clinic.fields import Form, Line, Name, View, clean_line, field_problems
from gaithost.reports.charts.model import COLOURS

State = Literal["waiting", "active", "disabled"]
_TAKEN = "This user name is taken. Choose another."
_FREE_REGISTRATIONS = 20


def plain_username(username: str) -> str:
    return clean_line(username).casefold()


def _valid_username(username: str) -> str:
    if not re.fullmatch(r"[\w.@-]{2,64}", plain_username(username)):
        raise ValueError("A user name has 2 to 64 letters, digits or . _ - @, and no spaces.")
    return plain_username(username)


def _valid_email(email: str) -> str:
    if email and not re.fullmatch(r"[^@\s]+@[^@\s]+\.[^@\s]+", email):
        raise ValueError("An e-mail address looks like name@example.org.")
    return email


Password = Annotated[str, AfterValidator(passwords.acceptable)]
Email = Annotated[Line, AfterValidator(_valid_email)]
HexColour = Annotated[str, Field(pattern=r"^#[0-9a-fA-F]{6}$")]


class Registration(Form):
    username: Annotated[str, AfterValidator(_valid_username)]
    name: Name
    password: Password
    email: Email = ""
    role: Literal["therapist", "researcher"] = "therapist"
    """The role asked for. The administrator decides."""


class UserChange(Form):
    name: Name | None = None
    email: Email | None = None
    role: Role | None = None
    state: State | None = None
    """`active` approves a registration."""
    may_export_signals: bool | None = None
    """Lets a researcher export raw signals."""


class Preferences(Form):
    theme: Literal["system", "light", "dark"] = "system"
    left_colour: HexColour = COLOURS["left"]
    right_colour: HexColour = COLOURS["right"]
    event_labels: bool = True


class UserView(View):
    id: int
    username: str
    name: str
    email: str
    role: Role
    state: State
    may_export_signals: bool = False
    preferences: Preferences
    created_at: datetime


def is_first_run(database: Database) -> bool:
    with database.reading() as transaction:
        return _has_no_users(transaction)


def create_first_administrator(database: Database, form: Registration, address: str = "") -> UserView:
    user = _new_user(form, "administrator", "active")
    with database.writing() as transaction:
        if not _has_no_users(transaction):
            raise ForbiddenError("The administrator exists already. Log in, or register.")
        return _added(transaction, Actor(None, user.username, "administrator", address), user)


def register(database: Database, form: Registration, address: str = "") -> UserView:
    """The account cannot log in until an administrator approves it."""
    if is_first_run(database):
        raise ForbiddenError("There is no administrator yet. Create one on the computer that runs gaithost.")
    count_attempt(database, {f"registration {address}": _FREE_REGISTRATIONS})
    user = _new_user(form, form.role, "waiting")
    with database.writing() as transaction:
        return _added(transaction, Actor(None, user.username, form.role, address), user)


def registration_problems(database: Database, typed: Mapping[str, str]) -> dict[str, str]:
    """What is wrong with the fields typed so far."""
    problems = {}
    try:
        Registration.model_validate(typed)
    except ValidationError as error:
        problems = {name: problem for name, problem in field_problems(error.errors()).items() if name in typed}
    if "username" in typed and "username" not in problems:
        with database.reading() as transaction:
            if user_called(transaction, typed["username"]):
                problems["username"] = _TAKEN
    return problems


def add_user(database: Database, actor: Actor, form: Registration, role: Role) -> UserView:
    user = _new_user(form, role, "active")
    with database.writing() as transaction:
        if role != "administrator" and _has_no_users(transaction):
            raise ConflictError("The first user must be an administrator.")
        return _added(transaction, actor, user)


def list_users(database: Database) -> list[UserView]:
    """Those who wait for approval come first."""
    with database.reading() as transaction:
        users = transaction.scalars(select(User).order_by(User.state != "waiting", User.username))
        return [UserView.model_validate(user) for user in users]


def get_user(database: Database, user_id: int) -> UserView:
    with database.reading() as transaction:
        return UserView.model_validate(find(transaction, User, user_id))


def id_of(database: Database, username: str) -> int:
    with database.reading() as transaction:
        user = user_called(transaction, username)
        if user is None:
            raise NotFoundError(f"There is no user called {username!r}. `gaithost user list` shows them all.")
        return user.id


def change_user(database: Database, actor: Actor, user_id: int, form: UserChange) -> UserView:
    changes = form.model_dump(exclude_none=True)
    with database.writing() as transaction:
        user = find(transaction, User, user_id)
        if form.state == "waiting" and user.state != "waiting":
            raise ConflictError("An account cannot go back to waiting. Disable it instead.")
        for name, value in changes.items():
            setattr(user, name, value)
        if not transaction.scalar(select(User.id).filter_by(role="administrator", state="active").limit(1)):
            raise ConflictError("This is the last administrator. Make someone else an administrator first.")
        if user.state != "active":
            transaction.execute(delete(Credential).filter_by(user_id=user.id))
        user.may_export_signals &= user.role == "researcher"
        leave = ", raw signals allowed" * user.may_export_signals
        audit.note(transaction, actor, "changed", user, f"{user.username}: {user.role}, {user.state}{leave}")
        return UserView.model_validate(user)


def decline_registration(database: Database, actor: Actor, user_id: int) -> None:
    with database.writing() as transaction:
        user = find(transaction, User, user_id)
        if user.state != "waiting":
            raise ConflictError("An account that has been in use stays, as the records name it. Disable it instead.")
        audit.note(transaction, actor, "erased", user, user.username)
        transaction.delete(user)


def set_password(database: Database, actor: Actor, user_id: int, password: str) -> None:
    """Also ends the user's logins and API tokens, and lifts the wait after wrong guesses."""
    password_hash = passwords.hashed(password)
    with database.writing() as transaction:
        user = find(transaction, User, user_id)
        user.password_hash = password_hash
        transaction.execute(delete(Credential).filter_by(user_id=user.id))
        forget_attempts(transaction, f"account {user.username}")
        audit.note(transaction, actor, "changed", user, f"{user.username}: password")


def change_preferences(database: Database, user_id: int, form: Preferences) -> Preferences:
    with database.writing() as transaction:
        user = find(transaction, User, user_id)
        user.preferences = {**user.preferences, **form.given()}
        return Preferences.model_validate(user.preferences)


def user_called(transaction: Transaction, username: str) -> User | None:
    return transaction.scalar(select(User).filter_by(username=plain_username(username)))


def _has_no_users(transaction: Transaction) -> bool:
    return transaction.scalar(select(User.id).limit(1)) is None


def _new_user(form: Registration, role: Role, state: State) -> User:
    fields = form.model_dump(include={"username", "name", "email"})
    return User(**fields, role=role, state=state, password_hash=passwords.hashed(form.password))


def _added(transaction: Transaction, actor: Actor, user: User) -> UserView:
    if user_called(transaction, user.username):
        raise ConflictError(_TAKEN)
    transaction.add(user)
    audit.note(transaction, actor, "created", user, f"{user.username}: {user.role}, {user.state}")
    return UserView.model_validate(user)
