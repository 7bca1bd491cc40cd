"""The server's live sessions: starts them, finds them, and saves those that a crash left behind."""

import logging
import secrets
import threading
from contextlib import ExitStack
from pathlib import Path

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.tables import Patient
from gaithost.clinic.equipment.boards import Boards
from gaithost.clinic.errors import ConflictError, NotFoundError
from gaithost.clinic.records.classification import model_in_use
from gaithost.clinic.records.results import as_options
from gaithost.errors import GaithostError
from gaithost.live.form import LiveForm
from gaithost.live.saving import save, write_head
from gaithost.live.session import LiveSession, LiveState
from gaithost.live.sources.opening import Opened, open_sources
from gaithost.live.spool import Spool, SpoolInUse
from gaithost.live.views import VIEWS
from gaithost.live.views.view import Given

MOST_AT_ONCE = 8
_REMEMBERED = 50
_RECOVERED = "gaithost stopped unexpectedly. What it had received is saved."
_log = logging.getLogger(__name__)


class LiveSessions:
    def __init__(self, boards: Boards, folder: Path) -> None:
        self._boards, self._database, self._folder = boards, boards.database, folder
        self._running: dict[str, LiveSession] = {}
        self._ended: dict[str, LiveState] = {}
        self._lock = threading.Lock()

    def start(self, actor: Actor, form: LiveForm, may_name_port: bool = False) -> LiveSession:
        if len(self.running()) >= MOST_AT_ONCE:
            raise ConflictError(f"{MOST_AT_ONCE} live sessions are running already. Stop one first.")
        with ExitStack() as held:
            return self.begin(actor, form, open_sources(held, self._boards, actor, form, may_name_port), held)

    def begin(self, actor: Actor, form: LiveForm, opened: Opened, held: ExitStack) -> LiveSession:
        """With sources that are open already. The session takes over what `held` holds."""
        with ExitStack() as on_failure:
            for source in opened.sources:
                on_failure.callback(source.close)
            first, in_use = opened.sources[0], model_in_use(self._database) if opened.instrument == "legs" else None
            given = Given(first.about, as_options(opened.options), first.is_board, in_use[1] if in_use else None)
            view = VIEWS[opened.instrument](given)
            try:
                spool = Spool(self._folder / secrets.token_hex(8))
                on_failure.callback(spool.remove)
                write_head(spool, self._database, actor, form, opened)
            except (OSError, SpoolInUse) as error:
                raise GaithostError("The data folder cannot be written: free some space on its disk.") from error
            on_failure.pop_all()
        session = LiveSession(self._database, opened, view, spool, held.pop_all())
        with self._lock:
            self._running[session.state.id] = session
        return session

    def running(self) -> list[LiveSession]:
        with self._lock:
            for live_id, session in list(self._running.items()):
                if session.state.state == "ended":
                    self._remember(self._running.pop(live_id).state)
            return list(self._running.values())

    def find(self, live_id: str) -> LiveSession | LiveState:
        """The running session or, if it has ended, only how it ended."""
        found = {session.state.id: session for session in self.running()}.get(live_id) or self._ended.get(live_id)
        if found is None:
            raise NotFoundError("There is no such live session. If it has ended, it is among the sessions.")
        return found

    def find_running(self, live_id: str) -> LiveSession:
        found = self.find(live_id)
        if isinstance(found, LiveState):
            raise ConflictError("This live session has ended.")
        return found

    def shown_to(self, actor: Actor, state: LiveState) -> LiveState:
        """Notes in the audit log that the patient was seen."""
        with self._database.reading() as transaction:
            patient = transaction.get(Patient, state.patient.id) if state.patient else None
        if patient:
            audit.saw(self._database, actor, patient)
        return state

    def drop_erased(self) -> None:
        """Returns once no live session and no spool on this computer holds a patient who has been erased."""
        for session in self.running():
            if session.ends_if_erased():
                session.wait()
        self.recover()

    def recover(self) -> None:
        """A spool that cannot be saved stays where it is, for the next start."""
        for folder in sorted(path for path in self._folder.glob("*") if path.is_dir()):
            try:
                spool = Spool(folder)
                try:
                    session_id = save(spool, self._database)
                finally:
                    spool.close()
            except SpoolInUse:
                continue
            except Exception as error:
                _log.warning("The live session in %s could not be recovered: %s", folder, error)
                continue
            spool.remove()
            if session_id:
                _log.warning("A live session that was cut off is now saved as session %d.", session_id)
                self._remember(LiveState(id=folder.name, state="ended", session_id=session_id, remark=_RECOVERED))

    def close(self) -> None:
        """Stops and saves all that run."""
        sessions = self.running()
        for session in sessions:
            session.stop("gaithost was shut down.")
        for session in sessions:
            session.wait()

    def _remember(self, state: LiveState) -> None:
        # Without the name, which must not outlive the patient's erasure.
        self._ended[state.id] = state.model_copy(update={"patient": None})
        if len(self._ended) > _REMEMBERED:
            del self._ended[next(iter(self._ended))]
