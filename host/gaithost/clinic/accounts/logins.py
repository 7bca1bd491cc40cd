"""Logins for browsers and tokens for programs. Both are random secrets that expire."""

import secrets
from datetime import datetime, timedelta
from hashlib import sha256
from typing import Annotated, Literal, cast

from pydantic import Field
from sqlalchemy import delete, select, update

from gaithost.clinic.accounts import audit, passwords
from gaithost.clinic.accounts.attempts import count_attempt, forget_attempts, take_back_attempt
from gaithost.clinic.accounts.audit import Actor, Role
from gaithost.clinic.accounts.users import plain_username, user_called
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import Credential, User, now
from gaithost.clinic.errors import ForbiddenError, LoginError, NotFoundError
from gaithost.clinic.fields import Form, Name, View

Kind = Literal["login", "token"]
LOGIN_LIFE = timedelta(hours=12)
LONGEST_IDLE = timedelta(hours=1)
_FREE_GUESSES_PER_ACCOUNT = 5
_FREE_GUESSES_PER_ADDRESS = 30
_USE_NOTED_EVERY = timedelta(minutes=1)


class TokenForm(Form):
    name: Name
    days: Annotated[int, Field(ge=1, le=366)] = 90


class TokenView(View):
    id: int
    name: str
    created_at: datetime
    used_at: datetime
    expires_at: datetime


class NewToken(TokenView):
    token: str
    """Shown only now. Send it as `Authorization: Bearer TOKEN`."""


def check_password(database: Database, username: str, password: str, address: str = "") -> Actor:
    account, place = f"account {plain_username(username)}", f"address {address}"
    count_attempt(database, {account: _FREE_GUESSES_PER_ACCOUNT, place: _FREE_GUESSES_PER_ADDRESS})
    with database.reading() as transaction:
        user = user_called(transaction, username)
    if not passwords.matches(user.password_hash if user else None, password) or user is None:
        stranger = Actor(None, user.username if user else "(unknown)", "researcher", address)
        audit.note_alone(database, stranger, "refused", user or "users", "wrong password")
        raise LoginError("The user name or password is wrong.")
    with database.writing() as transaction:
        forget_attempts(transaction, account)
        take_back_attempt(transaction, place)
    if user.state == "waiting":
        raise ForbiddenError("Your account is waiting for the administrator's approval.")
    if user.state != "active":
        raise ForbiddenError("Your account is disabled. Ask the administrator.")
    return _actor(user, address)


def start_login(database: Database, actor: Actor) -> str:
    """The secret for the browser's cookie."""
    with database.writing() as transaction:
        transaction.execute(delete(Credential).where(Credential.expires_at < now()))
        credential, secret = _issued(transaction, actor, "login", LOGIN_LIFE)
        audit.note(transaction, actor, "logged_in", find(transaction, User, credential.user_id))
        return secret


def end_login(database: Database, actor: Actor, secret: str) -> None:
    with database.writing() as transaction:
        transaction.execute(delete(Credential).filter_by(secret_hash=_hashed(secret), kind="login"))
        audit.note(transaction, actor, "logged_out", "users")


def identify(database: Database, secret: str, kind: Kind, address: str = "") -> Actor | None:
    """Whose secret this is, if it still holds. Asking counts as use."""
    with database.reading() as transaction:
        credential = transaction.scalar(select(Credential).filter_by(secret_hash=_hashed(secret), kind=kind))
    if credential is None or credential.expires_at < now() or credential.user.state != "active":
        return None
    idle = now() - credential.used_at
    if kind == "login" and idle > LONGEST_IDLE:
        return None
    if idle > _USE_NOTED_EVERY:
        with database.writing() as transaction:
            transaction.execute(update(Credential).filter_by(id=credential.id).values(used_at=now()))
    return _actor(credential.user, address)


def create_token(database: Database, actor: Actor, form: TokenForm) -> NewToken:
    with database.writing() as transaction:
        credential, secret = _issued(transaction, actor, "token", timedelta(days=form.days), form.name)
        audit.note(transaction, actor, "created", credential, "API token")
        return NewToken(**TokenView.model_validate(credential).model_dump(), token=secret)


def list_tokens(database: Database, actor: Actor) -> list[TokenView]:
    own = select(Credential).filter_by(user_id=actor.id, kind="token").order_by(Credential.id)
    with database.reading() as transaction:
        return [TokenView.model_validate(token) for token in transaction.scalars(own)]


def revoke_token(database: Database, actor: Actor, token_id: int) -> None:
    with database.writing() as transaction:
        token = transaction.scalar(select(Credential).filter_by(id=token_id, user_id=actor.id, kind="token"))
        if token is None:
            raise NotFoundError(f"You have no token {token_id}.")
        audit.note(transaction, actor, "erased", token, "API token")
        transaction.delete(token)


def _issued(
    transaction: Transaction, actor: Actor, kind: Kind, life: timedelta, name: str = ""
) -> tuple[Credential, str]:
    secret = secrets.token_urlsafe(32)
    credential = Credential(
        user_id=actor.id, kind=kind, name=name, secret_hash=_hashed(secret), expires_at=now() + life
    )
    transaction.add(credential)
    return credential, secret


def _actor(user: User, address: str) -> Actor:
    return Actor(user.id, user.username, cast(Role, user.role), address)


def _hashed(secret: str) -> str:
    return sha256(secret.encode(errors="replace")).hexdigest()
