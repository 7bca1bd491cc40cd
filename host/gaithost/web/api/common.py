"""Parameters and answers that many routes share."""

import unicodedata
from math import inf
from pathlib import PurePath
from typing import Annotated
from urllib.parse import quote

from fastapi import Depends, Path, Query, Response

from gaithost.arrays import Span
from gaithost.clinic.attachments import Export
from gaithost.clinic.database.connection import LARGEST_ID
from gaithost.clinic.records.conditions import ConditionsForm
from gaithost.errors import UsageError
from gaithost.outcomes.conditions import Aid, Help, Orthosis, Pace, Setting

PathId = Annotated[int, Path(ge=1, le=LARGEST_ID)]
QueryId = Annotated[int | None, Query(ge=1, le=LARGEST_ID)]
Limit = Annotated[int, Query(ge=1, le=2000)]
Offset = Annotated[int, Query(ge=0, le=LARGEST_ID)]
_MEDIA_TYPES = {
    ".csv": "text/csv; charset=utf-8",
    ".json": "application/json",
    ".pdf": "application/pdf",
    ".png": "image/png",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


async def _span(start_s: float | None = None, end_s: float | None = None) -> Span | None:
    if start_s is None and end_s is None:
        return None
    span = (-inf if start_s is None else start_s, inf if end_s is None else end_s)
    if not span[0] < span[1]:
        raise UsageError("end_s must be after start_s.")
    return span


Zoom = Annotated[Span | None, Depends(_span)]


async def _conditions(
    aid: Aid | None = None,
    orthosis: Orthosis | None = None,
    help: Help | None = None,
    pace: Pace | None = None,
    setting: Setting | None = None,
) -> ConditionsForm:
    return ConditionsForm(aid=aid, orthosis=orthosis, help=help, pace=pace, setting=setting)


WantedConditions = Annotated[ConditionsForm, Depends(_conditions)]


def attachment(export: Export) -> Response:
    media_type = _MEDIA_TYPES.get(PurePath(export.name).suffix, "application/octet-stream")
    return Response(export.content, media_type=media_type, headers=saved_as(export.name))


def saved_as(name: str) -> dict[str, str]:
    """The name in full for browsers, and in ASCII for programs that know no better (RFC 6266)."""
    letters = (letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    plain = "".join(letter if letter.isascii() and (letter.isalnum() or letter in " .-") else "_" for letter in letters)
    return {"Content-Disposition": f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"}
