"""Pages of the way in, of the user's own account, and of the administrator and the researcher."""

from typing import get_args

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from gaithost.clinic.accounts.audit import Action
from gaithost.clinic.accounts.users import is_first_run
from gaithost.clinic.exports.letterhead import get_letterhead
from gaithost.names import label_of
from gaithost.web.access import Administrator, AnyUser, Records, Researcher, ThisSite, Visitor
from gaithost.web.guard import is_from_this_machine
from gaithost.web.pages.layout import render

router = APIRouter(include_in_schema=False)


@router.get("/")
def home_page(actor: AnyUser) -> Response:
    return RedirectResponse("/research" if actor.role == "researcher" else "/patients", 303)


@router.get("/login")
def login_page(request: Request, site: ThisSite, visitor: Visitor) -> Response:
    if visitor:
        return RedirectResponse("/", 303)
    if is_first_run(site.database):
        return render(request, "register.html", first_run=True, allowed=is_from_this_machine(request, site))
    return render(request, "login.html", demo_login=site.demo_login)


@router.get("/register")
def registration_page(request: Request, database: Records, visitor: Visitor) -> Response:
    if visitor or is_first_run(database):
        return RedirectResponse("/", 303)
    return render(request, "register.html", first_run=False, allowed=True)


@router.get("/account")
def account_page(request: Request, _: AnyUser) -> Response:
    return render(request, "account.html")


@router.get("/research")
def research_page(request: Request, _: Researcher) -> Response:
    return render(request, "research.html")


@router.get("/users")
def users_page(request: Request, _: Administrator) -> Response:
    return render(request, "users.html")


@router.get("/audit")
def audit_page(request: Request, _: Administrator) -> Response:
    return render(request, "audit.html", actions={name: label_of(name) for name in get_args(Action)})


@router.get("/backups")
def backups_page(request: Request, _: Administrator) -> Response:
    return render(request, "backups.html")


@router.get("/letterhead")
def letterhead_page(request: Request, database: Records, _: Administrator) -> Response:
    return render(request, "letterhead.html", name=get_letterhead(database).name)
