"""Who may call a route. These dependencies serve the API, pages and WebSockets alike."""

from typing import Annotated

from fastapi import Depends
from starlette.requests import HTTPConnection

from gaithost.clinic.accounts.audit import Actor, Role
from gaithost.clinic.database.connection import Database
from gaithost.clinic.errors import ForbiddenError, LoginError
from gaithost.web.site import Site


async def _site(connection: HTTPConnection) -> Site:
    site: Site = connection.app.state.site
    return site


async def _database(connection: HTTPConnection) -> Database:
    return (await _site(connection)).database


async def _visitor(connection: HTTPConnection) -> Actor | None:
    actor: Actor | None = connection.state.actor
    return actor


class _Allowed:
    def __init__(self, *roles: Role) -> None:
        self._roles = roles

    async def __call__(self, connection: HTTPConnection) -> Actor:
        actor = await _visitor(connection)
        if actor is None:
            raise LoginError("Log in first.")
        if actor.role not in self._roles:
            raise ForbiddenError(f"This is only for {' and '.join(f'{role}s' for role in self._roles)}.")
        return actor


ThisSite = Annotated[Site, Depends(_site)]
Records = Annotated[Database, Depends(_database)]
Visitor = Annotated[Actor | None, Depends(_visitor)]
AnyUser = Annotated[Actor, Depends(_Allowed("administrator", "therapist", "researcher"))]
Therapist = Annotated[Actor, Depends(_Allowed("therapist", "administrator"))]
Researcher = Annotated[Actor, Depends(_Allowed("researcher", "administrator"))]
Administrator = Annotated[Actor, Depends(_Allowed("administrator"))]
