"""Sessions, their results, charts and comments."""

from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query
from fastapi.responses import JSONResponse
from pydantic import computed_field

from gaithost.clinic.database.tables import Json
from gaithost.clinic.fields import PAGE_SIZE, Page, View
from gaithost.clinic.progress import comparison
from gaithost.clinic.progress.before_after import BeforeAfter, get_before_after
from gaithost.clinic.progress.comparison import SideBySide
from gaithost.clinic.records import charts, comments, sessions
from gaithost.clinic.records.comments import CommentChange, CommentForm, CommentView
from gaithost.clinic.records.sessions import SessionChange, SessionItem, SessionView
from gaithost.clinic.upkeep import bin
from gaithost.clinic.wording import CHOICE_WORDS, SETTING_TITLES
from gaithost.instruments import INSTRUMENTS
from gaithost.web.access import AnyUser, Records, Therapist, ThisSite
from gaithost.web.api.common import Limit, Offset, PathId, QueryId, Zoom
from gaithost.web.jobs import Job

router = APIRouter(tags=["sessions"])
MostPoints = Annotated[int, Query(ge=100, le=50_000, description="For each layer.")]


class SettingView(View):
    name: str
    help: str
    default: Any
    choices: list[str]

    @computed_field  # type: ignore[prop-decorator]
    @property
    def title(self) -> str:
        return SETTING_TITLES[self.name]

    @computed_field  # type: ignore[prop-decorator]
    @property
    def choice_words(self) -> dict[str, str]:
        return {choice: CHOICE_WORDS.get(choice, choice) for choice in self.choices}


class InstrumentView(View):
    name: str
    title: str
    headline: list[str]
    firmware: str | None
    settings: list[SettingView]


@router.get("/instruments")
def list_instruments(_: AnyUser) -> list[InstrumentView]:
    """With the settings that a session of each can be given."""
    return [
        InstrumentView.model_validate({**vars(instrument), "settings": instrument.module("analysis").SETTINGS})
        for instrument in INSTRUMENTS.values()
    ]


@router.get("/sessions")
def list_sessions(
    database: Records,
    actor: Therapist,
    patient_id: QueryId = None,
    instrument: str | None = None,
    device_id: QueryId = None,
    unassigned: bool = False,
    labelled: bool = False,
    limit: Limit = PAGE_SIZE,
    offset: Offset = 0,
) -> Page[SessionItem]:
    """Newest first. `unassigned` gives those whose patient the therapist has to name."""
    return sessions.list_sessions(
        database, actor, patient_id, instrument, device_id, unassigned, labelled, limit, offset
    )


@router.post("/sessions/recompute", status_code=202)
def recompute_outdated(site: ThisSite, actor: Therapist, patient_id: QueryId = None) -> Job:
    """Renew every outdated result, of one patient or of all. The job's result is their number."""
    return site.jobs.start(
        actor, "recomputation", partial(sessions.recompute_outdated, site.database, actor, patient_id)
    )


@router.get("/sessions/{session_id}")
def get_session(session_id: PathId, database: Records, actor: Therapist) -> SessionView:
    return sessions.get_session(database, actor, session_id)


@router.patch("/sessions/{session_id}")
def change_session(session_id: PathId, form: SessionChange, database: Records, actor: Therapist) -> SessionView:
    """Name the patient, give the time, label the gait, or change span, exclusions and settings."""
    return sessions.change_session(database, actor, session_id, form)


@router.delete("/sessions/{session_id}", status_code=204)
def delete_session(session_id: PathId, database: Records, actor: Therapist) -> None:
    """Moves the session to the bin."""
    bin.move_to_bin(database, actor, "sessions", session_id)


@router.post("/sessions/{session_id}/recompute")
def recompute_session(session_id: PathId, database: Records, actor: Therapist) -> SessionView:
    return sessions.recompute_session(database, actor, session_id)


@router.get("/sessions/{session_id}/result", response_model=Json)
def get_result(session_id: PathId, database: Records, actor: Therapist) -> JSONResponse:
    """Events, metrics and tables, as `gaithost analyze --json` gives them."""
    return JSONResponse(sessions.get_result(database, actor, session_id))


@router.get("/sessions/{session_id}/before-after")
def compare_within(session_id: PathId, database: Records, actor: Therapist) -> BeforeAfter:
    """Force plates: the cycles before the setting `after_from_cycle` against the rest, or else the two halves."""
    return get_before_after(database, actor, session_id)


@router.get("/sessions/{session_id}/charts", response_model=list[Json])
def list_charts(
    session_id: PathId, database: Records, actor: Therapist, span: Zoom, points: MostPoints = charts.USUAL_POINTS
) -> JSONResponse:
    """The instrument's charts as panels of layers: `line`, `points`, `band`, `bars` and `shading`."""
    return JSONResponse(charts.session_charts(database, actor, session_id, None, span, points))


@router.get("/sessions/{session_id}/charts/{name}", response_model=Json)
def get_chart(
    session_id: PathId,
    name: str,
    database: Records,
    actor: Therapist,
    span: Zoom,
    points: MostPoints = charts.USUAL_POINTS,
) -> JSONResponse:
    """One chart. `start_s` and `end_s` zoom a timeline, down to single samples."""
    return JSONResponse(charts.session_charts(database, actor, session_id, name, span, points)[0])


@router.get("/sessions/{session_id}/beside/{other_id}")
def compare_sessions(session_id: PathId, other_id: PathId, database: Records, actor: Therapist) -> SideBySide:
    """Two sessions side by side. Changes are from the first to the other."""
    return comparison.compare_sessions(database, actor, session_id, other_id)


@router.get("/sessions/{session_id}/steps")
def list_steps(session_id: PathId, database: Records, actor: Therapist) -> list[Json]:
    """The walker's step list, each step with its comments."""
    return comments.list_steps(database, actor, session_id)


@router.get("/sessions/{session_id}/comments")
def list_comments(session_id: PathId, database: Records, actor: Therapist) -> list[CommentView]:
    return comments.list_comments(database, actor, session_id)


@router.post("/sessions/{session_id}/comments", status_code=201)
def add_comment(session_id: PathId, form: CommentForm, database: Records, actor: Therapist) -> CommentView:
    return comments.add_comment(database, actor, session_id, form)


@router.patch("/comments/{comment_id}")
def change_comment(comment_id: PathId, form: CommentChange, database: Records, actor: Therapist) -> CommentView:
    return comments.change_comment(database, actor, comment_id, form)


@router.delete("/comments/{comment_id}", status_code=204)
def remove_comment(comment_id: PathId, database: Records, actor: Therapist) -> None:
    comments.remove_comment(database, actor, comment_id)
