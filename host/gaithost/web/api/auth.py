"""First run, registration, login, and the user's own password, tokens and preferences."""

from typing import Annotated

from fastapi import APIRouter, Request, Response
from pydantic import Field

from gaithost.clinic.accounts import logins, users
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.accounts.logins import NewToken, TokenForm, TokenView
from gaithost.clinic.accounts.users import Password, Preferences, Registration, UserView
from gaithost.clinic.errors import ForbiddenError, LoginError
from gaithost.clinic.fields import Form, View
from gaithost.web.access import AnyUser, Records, ThisSite, Visitor
from gaithost.web.api.common import PathId
from gaithost.web.guard import address_of, csrf_token, is_from_this_machine
from gaithost.web.site import Site

router = APIRouter(tags=["account"])


class Login(Form):
    username: Annotated[str, Field(max_length=200)]
    password: Annotated[str, Field(max_length=1000)]


class TokenRequest(Login, TokenForm):
    pass


class PasswordChange(Form):
    old_password: Annotated[str, Field(max_length=1000)]
    new_password: Password


class AuthState(View):
    user: UserView | None
    csrf_token: str | None
    """A browser sends it as X-CSRF-Token with every request that changes something."""
    first_run: bool = False
    may_set_up: bool = False
    """Whether this client may create the first administrator."""
    demo_login: Login | None = None


@router.get("/auth/state")
def get_auth_state(request: Request, site: ThisSite, visitor: Visitor) -> AuthState:
    """Who is logged in, if anyone, and whether this is the first run."""
    first_run = visitor is None and users.is_first_run(site.database)
    return AuthState(
        user=users.get_user(site.database, _id(visitor)) if visitor else None,
        csrf_token=request.state.csrf_token,
        first_run=first_run,
        may_set_up=first_run and is_from_this_machine(request, site),
        demo_login=Login(username=site.demo_login[0], password=site.demo_login[1]) if site.demo_login else None,
    )


@router.post("/auth/setup", status_code=201)
def set_up(form: Registration, request: Request, response: Response, site: ThisSite) -> AuthState:
    """Create the first administrator and log in. Only once, and only from the server's own machine."""
    if not is_from_this_machine(request, site):
        raise ForbiddenError(
            "Create the administrator on the computer that runs gaithost, or with `gaithost user add`."
        )
    user = users.create_first_administrator(site.database, form, address_of(request))
    return _logged_in(site, Actor(user.id, user.username, user.role, address_of(request)), response)


@router.post("/auth/register", status_code=201)
def register(form: Registration, request: Request, database: Records) -> UserView:
    """Ask for an account. An administrator has to approve it."""
    return users.register(database, form, address_of(request))


@router.post("/auth/check")
def check_registration(typed: dict[str, str], database: Records) -> dict[str, str]:
    """What is wrong with each of the registration fields typed so far."""
    return users.registration_problems(database, typed)


@router.post("/auth/login")
def log_in(form: Login, request: Request, response: Response, site: ThisSite) -> AuthState:
    """Log a browser in, with a cookie."""
    actor = logins.check_password(site.database, form.username, form.password, address_of(request))
    return _logged_in(site, actor, response)


@router.post("/auth/token", status_code=201)
def get_token_by_password(form: TokenRequest, request: Request, database: Records) -> NewToken:
    """Give a program an API token for a user name and password."""
    actor = logins.check_password(database, form.username, form.password, address_of(request))
    return logins.create_token(database, actor, form)


@router.post("/auth/logout", status_code=204)
def log_out(request: Request, response: Response, site: ThisSite, actor: AnyUser) -> None:
    logins.end_login(site.database, actor, request.cookies.get(site.cookie_name, ""))
    response.delete_cookie(site.cookie_name)


@router.post("/auth/password")
def change_password(form: PasswordChange, response: Response, site: ThisSite, actor: AnyUser) -> AuthState:
    """Ends the user's other logins and all their tokens."""
    try:
        logins.check_password(site.database, actor.username, form.old_password, actor.address)
    except LoginError as error:
        raise ForbiddenError("The old password is wrong.") from error
    users.set_password(site.database, actor, _id(actor), form.new_password)
    return _logged_in(site, actor, response)


@router.get("/me")
def get_me(database: Records, actor: AnyUser) -> UserView:
    return users.get_user(database, _id(actor))


@router.patch("/me/preferences")
def change_preferences(form: Preferences, database: Records, actor: AnyUser) -> Preferences:
    """Only the fields sent change."""
    return users.change_preferences(database, _id(actor), form)


@router.get("/me/tokens")
def list_tokens(database: Records, actor: AnyUser) -> list[TokenView]:
    return logins.list_tokens(database, actor)


@router.post("/me/tokens", status_code=201)
def create_token(form: TokenForm, request: Request, database: Records, actor: AnyUser) -> NewToken:
    """Needs a browser's login: a token that could make tokens would never expire."""
    if request.state.csrf_token is None:
        raise ForbiddenError("A token cannot make another. Use /api/auth/token with your password.")
    return logins.create_token(database, actor, form)


@router.delete("/me/tokens/{token_id}", status_code=204)
def revoke_token(token_id: PathId, database: Records, actor: AnyUser) -> None:
    logins.revoke_token(database, actor, token_id)


def _logged_in(site: Site, actor: Actor, response: Response) -> AuthState:
    secret = logins.start_login(site.database, actor)
    response.set_cookie(site.cookie_name, secret, httponly=True, samesite="lax", secure=site.exposure.is_https)
    return AuthState(user=users.get_user(site.database, _id(actor)), csrf_token=csrf_token(secret))


def _id(actor: Actor) -> int:
    assert actor.id is not None
    return actor.id
