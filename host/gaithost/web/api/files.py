"""Import and export."""

from collections.abc import Callable, Coroutine
from datetime import datetime
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Form, Request, Response, UploadFile
from fastapi.exceptions import RequestValidationError
from fastapi.responses import StreamingResponse
from fastapi.routing import APIRoute
from pydantic import ValidationError

from gaithost.clinic.exports import research, research_tables, sheets
from gaithost.clinic.exports.research import InstrumentTotals
from gaithost.clinic.exports.sheets import Sheet
from gaithost.clinic.fields import PastTime
from gaithost.clinic.records import column_choices, imports
from gaithost.clinic.records.column_choices import FilePreview
from gaithost.clinic.records.imports import File, Imported, Reading
from gaithost.clinic.records.sessions import SessionDetails
from gaithost.events import Side
from gaithost.instruments import instrument_named
from gaithost.readers.columns import parse_columns
from gaithost.web.access import Records, Researcher, Therapist
from gaithost.web.api.common import PathId, Zoom, attachment, saved_as

_MOST_FILES = 20_000


class _ManyFilesRequest(Request):
    def form(self, **limits: Any) -> Any:
        """The framework's own limit is 1,000 files, which a folder of a clinic's walks can pass."""
        return super().form(**{**limits, "max_files": _MOST_FILES})


class _ManyFilesRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_many(request: Request) -> Response:
            return await handle(_ManyFilesRequest(request.scope, request.receive))

        return handle_many


router = APIRouter(tags=["import and export"], route_class=_ManyFilesRoute)


async def _details(
    patient_id: Annotated[int | None, Form()] = None,
    device_id: Annotated[int | None, Form()] = None,
    started_at: Annotated[datetime | None, Form()] = None,
    place: Annotated[str, Form()] = "",
    notes: Annotated[str, Form()] = "",
    gait_label: Annotated[str | None, Form()] = None,
    distance_m: Annotated[float | None, Form()] = None,
    speed_m_s: Annotated[float | None, Form()] = None,
    injured: Annotated[Side | None, Form()] = None,
    weight_kg: Annotated[float | None, Form()] = None,
) -> SessionDetails:
    options = {"distance_m": distance_m, "speed_m_s": speed_m_s, "injured": injured, "weight_kg": weight_kg}
    about = {"started_at": started_at, "place": place, "notes": notes, "gait_label": gait_label, "options": options}
    try:
        return SessionDetails.model_validate({"patient_id": patient_id, "device_id": device_id, **about})
    except ValidationError as error:
        raise RequestValidationError(error.errors()) from error


async def _reading(
    instrument: Annotated[str | None, Form()] = None,
    columns: Annotated[str | None, Form(description="As for `gaithost analyze --columns`.")] = None,
    remember: Annotated[bool, Form(description="Use `columns` from now on for files with this header.")] = False,
    undated_at: Annotated[PastTime | None, Form(description="The start of the files that have no clock.")] = None,
) -> Reading:
    named = instrument_named(instrument).name if instrument else None
    return Reading(named, parse_columns(columns) if columns else None, remember, undated_at)


Details = Annotated[SessionDetails, Depends(_details)]
HowToRead = Annotated[Reading, Depends(_reading)]


@router.post("/imports")
def import_files(
    actor: Therapist, files: list[UploadFile], details: Details, reading: HowToRead, database: Records
) -> list[Imported]:
    """Each file gets its sessions or its error. A session that is here already is not stored again.

    Files named with a relative path are read as a folder: what cannot be a recording is passed over.
    """
    return imports.import_files(database, actor, [_file(upload) for upload in files], details, reading)


@router.post("/imports/legs")
def import_two_legs(
    actor: Therapist, left: UploadFile, right: UploadFile, details: Details, reading: HowToRead, database: Records
) -> Imported:
    """Join two single-sensor files into one `legs` session."""
    return imports.import_two_legs(database, actor, _file(left), _file(right), details, reading)


@router.post("/imports/preview")
def preview_file(_: Therapist, file: UploadFile, reading: HowToRead, database: Records) -> FilePreview:
    """A file's columns with their first values, and the signals and units to choose from. Nothing is stored."""
    upload = _file(file)
    return column_choices.preview(database, upload.path.name, upload.read(), reading.columns)


@router.delete("/imports/column-choices/{choice_id}", status_code=204)
def forget_column_choice(choice_id: PathId, actor: Therapist, database: Records) -> None:
    """Files with that header are asked about again. Sessions that were read with it stay as they are."""
    column_choices.forget(database, actor, choice_id)


@router.get("/sessions/{session_id}/export.{suffix}", response_class=Response)
def export_session(
    session_id: PathId, suffix: Sheet, database: Records, actor: Therapist, table: str = "metrics"
) -> Response:
    """XLSX has every table. CSV has one: `metrics`, `events`, `strides` or one of the instrument's own."""
    return attachment(sheets.export_session(database, actor, session_id, suffix, table))


@router.get("/sessions/{session_id}/recording.csv", response_class=Response)
def export_recording(session_id: PathId, database: Records, actor: Therapist) -> Response:
    """The raw samples as plain CSV."""
    return attachment(sheets.export_recording(database, actor, session_id))


@router.get("/sessions/{session_id}/charts/{name}/image.png", response_class=Response)
def export_chart(session_id: PathId, name: str, database: Records, actor: Therapist, span: Zoom) -> Response:
    return attachment(sheets.export_chart(database, actor, session_id, name, span))


@router.get("/patients/{patient_id}/export.{suffix}", response_class=Response)
def export_patient(
    patient_id: PathId,
    suffix: Sheet,
    database: Records,
    actor: Therapist,
    table: Literal["sessions", "days", "pain", "tests"] = "sessions",
) -> Response:
    """A row for each session, day of use, pain score and walking test. XLSX has every table, and CSV one."""
    return attachment(sheets.export_patient(database, actor, patient_id, suffix, table))


@router.get("/patients/{patient_id}/charts/{name}/image.png", response_class=Response)
def export_progress_chart(
    patient_id: PathId,
    name: Literal["progress", "days"],
    database: Records,
    actor: Therapist,
    instrument: str | None = None,
) -> Response:
    return attachment(sheets.export_progress_chart(database, actor, patient_id, name, instrument))


@router.get("/research/totals")
def get_research_totals(database: Records, _: Researcher) -> list[InstrumentTotals]:
    return research.research_totals(database)


@router.get("/research/sessions.json", response_class=StreamingResponse)
def export_for_research(database: Records, actor: Researcher) -> StreamingResponse:
    """All sessions, pain scores and walking tests under pseudonyms, with no name, free text or date."""
    content = research.research_export(database, actor)
    return StreamingResponse(content, media_type="application/json", headers=saved_as("gaithost-sessions.json"))


@router.get("/research/signals.zip", response_class=StreamingResponse)
def export_signals_for_research(database: Records, actor: Researcher) -> StreamingResponse:
    """Each session's raw samples as plain CSV, named by its `session`. A researcher needs permission for this."""
    content = research_tables.signals_export(database, actor)
    return StreamingResponse(content, media_type="application/zip", headers=saved_as("gaithost-signals.zip"))


@router.get("/research/{table}.csv", response_class=StreamingResponse)
def export_table_for_research(table: str, database: Records, actor: Researcher) -> StreamingResponse:
    """Tidy CSV: sessions, figures, strides, days, cue_levels, cue_blocks, cue_effects, pain or tests."""
    content = research_tables.table_export(database, actor, table)
    return StreamingResponse(content, media_type="text/csv", headers=saved_as(f"gaithost-{table}.csv"))


def _file(upload: UploadFile) -> File:
    def read() -> bytes:
        upload.file.seek(0)
        return upload.file.read()

    return File(upload.filename or "", read)
