"""Work that takes longer than a request, in a thread, with progress that a page can ask for."""

import logging
import threading
from collections.abc import Callable
from itertools import count
from typing import Any, Literal

from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.errors import ConflictError, NotFoundError, Stopped
from gaithost.clinic.fields import Report, View
from gaithost.clinic.wording import Sentence
from gaithost.errors import GaithostError

Kind = Literal["download", "recording", "training", "recomputation"]
_FINISHED_KEPT = 200


class Job(View):
    id: int
    kind: Kind
    username: str
    device_ids: list[int]
    state: Literal["running", "done", "failed", "stopped"] = "running"
    progress: float = 0
    """From 0 to 1, within the stage."""
    stage: str = "Starting"
    result: Any = None
    error: Sentence | None = None


class Jobs:
    """Jobs are not stored: each leaves the records whole if it is cut off, and can be started again."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._ids = count(1)
        self._jobs: dict[int, Job] = {}
        self._running: dict[int, tuple[threading.Thread, threading.Event]] = {}

    def start(self, actor: Actor, kind: Kind, work: Callable[[Report], Any], device_ids: tuple[int, ...] = ()) -> Job:
        """`work` is stopped at its next report of progress."""
        with self._lock:
            for other in (self._jobs[job_id] for job_id in self._running):
                if set(other.device_ids) & set(device_ids):
                    raise ConflictError(f"This device is busy with a {other.kind} that {other.username} started.")
            job = Job(id=next(self._ids), kind=kind, username=actor.username, device_ids=list(device_ids))
            stop = threading.Event()
            thread = threading.Thread(target=self._run, args=(job.id, work, stop), name=f"job {job.id}", daemon=True)
            for old_id in [job_id for job_id in self._jobs if job_id not in self._running][:-_FINISHED_KEPT]:
                del self._jobs[old_id]
            self._jobs[job.id], self._running[job.id] = job, (thread, stop)
            thread.start()
        return job

    def get(self, job_id: int) -> Job:
        with self._lock:
            if job_id not in self._jobs:
                raise NotFoundError(f"There is no job {job_id}. Jobs are forgotten when the server restarts.")
            return self._jobs[job_id]

    def running(self) -> list[Job]:
        with self._lock:
            return [self._jobs[job_id] for job_id in self._running]

    def stop(self, job_id: int) -> Job:
        with self._lock:
            if job_id in self._running:
                self._running[job_id][1].set()
                # A page that opens now must see that the walk is over, or it would stop the download too.
                self._change(job_id, stage="Stopping")
        return self.get(job_id)

    def forget_finished(self) -> None:
        """Finished jobs are dropped because their results name patients."""
        with self._lock:
            self._jobs = {job_id: self._jobs[job_id] for job_id in self._running}

    def close(self) -> None:
        with self._lock:
            running = list(self._running.values())
        for _, stop in running:
            stop.set()
        for thread, _ in running:
            thread.join(timeout=10)

    def _change(self, job_id: int, **changes: Any) -> None:
        """The caller holds the lock."""
        self._jobs[job_id] = self._jobs[job_id].model_copy(update=changes)

    def _run(self, job_id: int, work: Callable[[Report], Any], stop: threading.Event) -> None:
        def report(share: float, stage: str) -> None:
            with self._lock:
                if stop.is_set():
                    stop.clear()  # A recording that is ended early goes on to its download.
                    raise Stopped
                self._change(job_id, progress=round(min(share, 1), 3), stage=stage)

        ending: dict[str, Any]
        try:
            ending = {"state": "done", "progress": 1, "result": work(report)}
        except Stopped:
            ending = {"state": "stopped"}
        except GaithostError as error:
            ending = {"state": "failed", "error": str(error)}
        except Exception:
            logging.getLogger(__name__).exception("Job %s failed", job_id)
            ending = {"state": "failed", "error": "This failed because of a fault in gaithost. Please report it."}
        with self._lock:
            self._change(job_id, **ending)
            del self._running[job_id]
