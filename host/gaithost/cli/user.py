"""`gaithost user`: accounts, for whoever has the database and so needs no login."""

import sys
from enum import StrEnum
from typing import Annotated, Any

import typer

from gaithost.errors import UsageError

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Add, approve and disable users; reset passwords.")


class RoleName(StrEnum):
    administrator = "administrator"
    therapist = "therapist"
    researcher = "researcher"


@app.command("list")
def list_users() -> None:
    """Show every account."""
    from gaithost.clinic.accounts import users
    from gaithost.clinic.database.connection import Database

    with Database() as database:
        for user in users.list_users(database):
            print(f"{user.username:24} {user.role:14} {user.state:9} {user.name}")


@app.command()
def add(
    username: str,
    role: RoleName = RoleName.therapist,
    name: Annotated[str | None, typer.Option(help="The full name, for reports.")] = None,
) -> None:
    """Add an account. The password is asked for, or read from standard input."""
    from pydantic import ValidationError

    from gaithost.clinic.accounts import users
    from gaithost.clinic.accounts.audit import COMMAND_LINE
    from gaithost.clinic.database.connection import Database
    from gaithost.clinic.fields import field_problems

    try:
        form = users.Registration(username=username, name=name or username, password=_new_password())
    except ValidationError as error:
        raise UsageError(" ".join(field_problems(error.errors()).values())) from error
    with Database() as database:
        user = users.add_user(database, COMMAND_LINE, form, role.value)
    print(f"Added {user.username} as {user.role}.")


@app.command()
def password(username: str) -> None:
    """Reset a password, and end that user's logins and tokens. It is asked for, or read from standard input."""
    from gaithost.clinic.accounts import users
    from gaithost.clinic.accounts.audit import COMMAND_LINE
    from gaithost.clinic.database.connection import Database

    with Database() as database:
        users.set_password(database, COMMAND_LINE, users.id_of(database, username), _new_password())
    print(f"{username} has a new password.")


@app.command()
def approve(username: str) -> None:
    """Let a registered or disabled user log in."""
    _change(username, state="active")


@app.command()
def disable(username: str) -> None:
    """End a user's access. Their sessions stay."""
    _change(username, state="disabled")


@app.command("role")
def change_role(username: str, role: RoleName) -> None:
    """Give a user another role."""
    _change(username, role=role.value)


def _change(username: str, **change: Any) -> None:
    from gaithost.clinic.accounts import users
    from gaithost.clinic.accounts.audit import COMMAND_LINE
    from gaithost.clinic.database.connection import Database

    with Database() as database:
        user = users.change_user(database, COMMAND_LINE, users.id_of(database, username), users.UserChange(**change))
    print(f"{user.username}: {user.role}, {user.state}")


def _new_password() -> str:
    from gaithost.clinic.accounts.passwords import acceptable

    if sys.stdin.isatty():
        typed = typer.prompt("New password", hide_input=True, confirmation_prompt=True)
    else:
        typed = sys.stdin.readline().rstrip("\r\n")
    try:
        return acceptable(typed)
    except ValueError as error:
        raise UsageError(str(error)) from error
