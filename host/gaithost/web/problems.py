"""Errors as answers. Under /api/ each is `{"error": sentence}`, with `fields` where a form was wrong."""

from errno import EDQUOT, ENOSPC
from tempfile import gettempdir
from urllib.parse import urlencode

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse, Response
from pydantic import Field
from starlette.exceptions import HTTPException

from gaithost.clinic import errors
from gaithost.clinic.fields import View, clean_text, field_problems
from gaithost.clinic.wording import Sentence, for_pages
from gaithost.errors import DeviceError, GaithostError
from gaithost.web.pages.layout import render_problem

_STATUS = {
    errors.LoginError: 401,
    errors.ForbiddenError: 403,
    errors.NotFoundError: 404,
    errors.ConflictError: 409,
    errors.TooManyAttemptsError: 429,
    DeviceError: 424,
    errors.DatabaseError: 503,
}


class Problem(View):
    error: Sentence
    """One plain sentence, fit to show."""
    fields: dict[str, str] = Field(default_factory=dict)


def describe(error: Exception) -> tuple[int, Problem]:
    if isinstance(error, RequestValidationError):
        fields = field_problems(error.errors())
        return 422, Problem(error=" ".join(f"{name}: {text}" for name, text in fields.items()), fields=fields)
    if isinstance(error, HTTPException) and getattr(error.__cause__, "errno", None) in (ENOSPC, EDQUOT):
        # An upload is written to the temporary folder first, and the framework blames the request for any failure.
        return 507, Problem(error=f"The temporary folder {gettempdir()} is full. Free some space there and try again.")
    if isinstance(error, HTTPException):
        return error.status_code, Problem(error=error.detail)
    if isinstance(error, GaithostError):
        status = next((status for kind, status in _STATUS.items() if isinstance(error, kind)), 422)
        return status, Problem(error=clean_text(str(error)))
    return 500, Problem(error="This failed because of a fault in gaithost. Please report it.")


def as_json(error: Exception) -> Response:
    status, problem = describe(error)
    headers = dict(getattr(error, "headers", None) or {})
    if isinstance(error, errors.TooManyAttemptsError):
        headers["Retry-After"] = str(error.wait_s)
    if status == 401:
        headers["WWW-Authenticate"] = "Bearer"
    return JSONResponse(problem.model_dump(mode="json"), status, headers)


def answer_errors(app: FastAPI) -> None:
    for kind in (GaithostError, RequestValidationError, HTTPException, Exception):
        app.add_exception_handler(kind, _answer)


async def _answer(request: Request, error: Exception) -> Response:
    if request.url.path.startswith(("/api/", "/static/")):
        return as_json(error)
    status, problem = describe(error)
    if status == 401:
        wanted = request.url.path + (f"?{request.url.query}" if request.url.query else "")
        return RedirectResponse("/login" if wanted == "/" else f"/login?{urlencode({'next': wanted})}", 303)
    is_ours = isinstance(error, GaithostError) or status >= 500
    return render_problem(request, status, for_pages(problem.error) if is_ours else "There is no page at this address.")
