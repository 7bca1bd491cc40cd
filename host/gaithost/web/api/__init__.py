"""The REST API. Routes only say who may call and how to ask; the work is in `gaithost.clinic`."""

from fastapi import APIRouter

from gaithost.web.api import (
    administration,
    auth,
    backups,
    classifier,
    devices,
    files,
    live,
    pain,
    patients,
    printouts,
    sessions,
    walking_tests,
)
from gaithost.web.problems import Problem

router = APIRouter(prefix="/api", responses={"4XX": {"model": Problem, "description": "Refused, with the reason"}})
for _part in (
    auth,
    patients,
    walking_tests,
    pain,
    sessions,
    files,
    printouts,
    devices,
    live,
    classifier,
    administration,
    backups,
):
    router.include_router(_part.router)
