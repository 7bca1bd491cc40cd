"""Puts the application together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from fastapi import FastAPI
from starlette.concurrency import run_in_threadpool

import gaithost
from gaithost.live.sessions import LiveSessions
from gaithost.web import api
from gaithost.web.guard import OPEN_API_ROUTES, Guard
from gaithost.web.pages import account, clinic, live, manual
from gaithost.web.pages.assets import Assets
from gaithost.web.problems import answer_errors
from gaithost.web.site import Site


class _Application(FastAPI):
    def openapi(self) -> dict[str, Any]:
        schema = super().openapi()
        schema["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
        for path, operations in schema["paths"].items():
            for operation in operations.values():
                operation["security"] = [] if path in OPEN_API_ROUTES else [{"token": []}]
        return schema


def create_app(site: Site) -> FastAPI:
    live_sessions = LiveSessions(site.boards, site.folder / "live")

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        await run_in_threadpool(live_sessions.recover)
        yield
        await run_in_threadpool(live_sessions.close)
        await run_in_threadpool(site.jobs.close)

    # FastAPI's own documentation pages load their scripts from the internet, so they are off.
    app = _Application(
        title="gaithost",
        version=gaithost.__version__,
        summary="Patients, sessions, devices and reports. Get a token from /api/auth/token.",
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.site, app.state.live = site, live_sessions
    app.add_middleware(Guard, site=site)
    answer_errors(app)
    app.include_router(api.router)
    app.include_router(account.router)
    app.include_router(clinic.router)
    app.include_router(live.router)
    app.include_router(manual.router)
    app.mount("/static", Assets())
    return app
