"""Live views: start, mark and stop, and the frames that a browser draws."""

import asyncio
import json
import time
from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Depends, Request, WebSocket, WebSocketDisconnect
from starlette.concurrency import run_in_threadpool
from starlette.requests import HTTPConnection

from gaithost.clinic.errors import NotFoundError
from gaithost.clinic.records.comments import CommentForm
from gaithost.devices.cue import Trial
from gaithost.live.form import BlockPainForm, CueForm, LevelForm, LiveForm, MarkerForm, TrialForm, VibrationForm
from gaithost.live.session import LiveSession, LiveState
from gaithost.live.sessions import LiveSessions
from gaithost.live.sources import opening
from gaithost.live.views.view import Parts
from gaithost.recording import Marker
from gaithost.web.access import Therapist, ThisSite
from gaithost.web.guard import is_from_this_machine, who_is
from gaithost.web.site import Site

router = APIRouter(prefix="/live", tags=["live"])
_CHECK_LOGIN_EVERY_S = 5.0
_LOGGED_OUT, _UNKNOWN = 4401, 4404


async def _live_sessions(connection: HTTPConnection) -> LiveSessions:
    sessions: LiveSessions = connection.app.state.live
    return sessions


Live = Annotated[LiveSessions, Depends(_live_sessions)]


@router.get("")
def list_live(live: Live, actor: Therapist) -> list[LiveState]:
    """The live sessions that are running, whoever started them."""
    return [live.shown_to(actor, session.state) for session in live.running()]


@router.post("", status_code=201)
def start_live(form: LiveForm, request: Request, live: Live, site: ThisSite, actor: Therapist) -> LiveState:
    """It records until it is stopped. Its frames come from the WebSocket at /api/live/{live_id}/frames."""
    return live.shown_to(actor, live.start(actor, form, may_name_port=is_from_this_machine(request, site)).state)


@router.get("/ports")
def list_ports(site: ThisSite, _: Therapist) -> list[opening.Port]:
    """The server's serial ports, for the SWalker and for plates."""
    return opening.list_ports(site.boards)


@router.get("/{live_id}")
def get_live(live_id: str, live: Live, actor: Therapist) -> LiveState:
    found = live.find(live_id)
    return live.shown_to(actor, found.state) if isinstance(found, LiveSession) else found


@router.post("/{live_id}/markers", status_code=201)
def mark_live(live_id: str, form: MarkerForm, live: Live, actor: Therapist) -> Marker:
    """Now, on the recording's own clock."""
    return live.find_running(live_id).mark(actor, form.text)


@router.post("/{live_id}/comments", status_code=204)
def comment_live(live_id: str, form: CommentForm, live: Live, actor: Therapist) -> None:
    """On a step of the walker, or on any moment that has passed."""
    live.find_running(live_id).comment(actor, form)


@router.post("/{live_id}/zero", status_code=204)
def zero_live(live_id: str, live: Live, actor: Therapist) -> None:
    """Takes the hips' angles of the last second as upright, for the whole recording."""
    live.find_running(live_id).zero(actor)


@router.post("/{live_id}/vibration", status_code=204)
def set_live_vibration(live_id: str, form: LevelForm, live: Live, actor: Therapist) -> None:
    """The level ends with the view, unless `keep` is true."""
    live.find_running(live_id).set_vibration(actor, form.vibration_pct, form.keep)


@router.post("/{live_id}/kept-level", status_code=204)
def keep_live_level(live_id: str, form: VibrationForm, live: Live, actor: Therapist) -> None:
    """The level that the board has after the view. It does not disturb a trial."""
    live.find_running(live_id).keep_level(actor, form.vibration_pct)


@router.post("/{live_id}/cue", status_code=204)
def switch_live_cue(live_id: str, form: CueForm, live: Live, actor: Therapist) -> None:
    """Switches the motor off, or on at the level last chosen."""
    live.find_running(live_id).switch_cue(actor, form.on)


@router.post("/{live_id}/buzz", status_code=204)
def buzz_live(live_id: str, form: VibrationForm, live: Live, _: Therapist) -> None:
    """One short pulse, for finding the patient's level. The cue is off afterwards."""
    with live.find_running(live_id).cueing() as cue:
        cue.buzz(form.vibration_pct)


@router.post("/{live_id}/trial", status_code=201)
def start_live_trial(live_id: str, form: TrialForm, live: Live, actor: Therapist) -> Trial:
    """The board runs the blocks by itself. Once they are over, stop the session: its result has `cue_effect`."""
    return live.find_running(live_id).start_trial(actor, form)


@router.post("/{live_id}/trial/pain", status_code=204)
def score_live_block(live_id: str, form: BlockPainForm, live: Live, _: Therapist) -> None:
    """A later score for the same block replaces the earlier."""
    with live.find_running(live_id).cueing() as cue:
        cue.score(form.block, form.score)


@router.post("/{live_id}/stop")
def stop_live(live_id: str, live: Live, _: Therapist) -> LiveState:
    """Answers once the session is saved and analysed. Asking again gives the same session."""
    found = live.find(live_id)
    if isinstance(found, LiveState):
        return found
    found.stop()
    return found.wait()


@router.websocket("/{live_id}/frames")
async def watch_live(socket: WebSocket, live_id: str, live: Live, site: ThisSite, actor: Therapist) -> None:
    with suppress(WebSocketDisconnect):
        await socket.accept()
        try:
            found = live.find(live_id)
        except NotFoundError:
            await socket.close(_UNKNOWN)
            return
        if isinstance(found, LiveState):
            await socket.send_json({"live": found.model_dump(mode="json")})
            await socket.close()
            return
        await run_in_threadpool(live.shown_to, actor, found.state)
        await _send_frames(socket, found, site)


async def _send_frames(socket: WebSocket, session: LiveSession, site: Site) -> None:
    """The next frame waits for the browser's answer to the last, so a slow browser skips frames and never lags."""
    loop, fresh, display = asyncio.get_running_loop(), asyncio.Event(), session.display

    def wake() -> None:
        with suppress(RuntimeError):  # The server's loop has ended.
            loop.call_soon_threadsafe(fresh.set)

    sent: Parts = {}
    checked_s = time.monotonic()
    display.watchers.append(wake)
    try:
        while sent.get("live", {}).get("state") != "ended":
            if display.frame.get("live", {}).get("state") != "ended":
                await fresh.wait()
            if time.monotonic() - checked_s > _CHECK_LOGIN_EVERY_S:
                checked_s, actor = time.monotonic(), await run_in_threadpool(who_is, socket, site)
                if actor is None or actor.role == "researcher":
                    await socket.close(_LOGGED_OUT)
                    return
            fresh.clear()
            frame = display.frame
            changed = {name: part for name, part in frame.items() if name not in sent or _differs(part, sent[name])}
            await socket.send_text(json.dumps(changed, separators=(",", ":")))
            sent = frame
            if (await socket.receive())["type"] == "websocket.disconnect":
                return
        await socket.close()
    finally:
        display.watchers.remove(wake)


def _differs(part: object, sent: object) -> bool:
    return part is not sent and part != sent
