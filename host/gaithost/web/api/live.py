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
from gaithost.live.form import LiveForm, MarkerForm, VibrationForm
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
    """Those that are running, whoever started them."""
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
def set_live_vibration(live_id: str, form: VibrationForm, live: Live, actor: Therapist) -> None:
    """The ankle board keeps the level afterwards."""
    live.find_running(live_id).set_vibration(actor, form.vibration_pct)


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
