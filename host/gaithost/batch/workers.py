"""Runs jobs in order, on all cores where that repays starting the processes."""

import os
import signal
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from itertools import islice
from time import perf_counter

from gaithost.batch.job import Job, Outcome, failure, outcome_of, sessions_of
from gaithost.errors import InputError
from gaithost.readers.files import Session

_WORTH_A_POOL_S = 3.0
_READ_AHEAD = 2
_LARGEST_READ_AHEAD_BYTES = 10_000_000
_MOST_WORKERS = 61  # Windows can wait for no more.


def outcomes(jobs: Sequence[Job], workers: int | None = None) -> Iterator[Outcome]:
    """Without a number of workers it starts alone, and adds the other cores if much work turns out to remain."""
    if workers and workers > 1:
        yield from _pooled(jobs, workers)
        return
    workers = workers or _cores()
    spent_s = 0.0
    with closing(_in_this_process(jobs, _READ_AHEAD if workers > 1 and len(jobs) > 1 else 0)) as coming:
        for done in range(len(jobs)):
            # The first job pays for the imports, so it says little about the others.
            remaining_s = spent_s / (done - 1) * (len(jobs) - done) if done > 1 else 0.0
            if workers > 1 and remaining_s > _WORTH_A_POOL_S and spent_s > 0.2 and len(jobs) - done > 1:
                break
            started_s = perf_counter()
            outcome = next(coming)
            spent_s += perf_counter() - started_s if done else 0.0
            yield outcome
        else:
            return
    yield from _pooled(jobs[done:], workers)


def _in_this_process(jobs: Sequence[Job], ahead: int) -> Generator[Outcome, None, None]:
    """Workbooks are parsed outside Python's lock, so threads can read the next ones during an analysis."""
    if not ahead:
        yield from map(outcome_of, jobs)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    reading: dict[int, Future[list[Session]]] = {}
    with ThreadPoolExecutor(ahead) as threads:
        for number, job in enumerate(jobs):
            for later in range(number, min(number + ahead + 1, len(jobs))):
                if later not in reading and _is_small_workbook(jobs[later].input.file):
                    reading[later] = threads.submit(sessions_of, jobs[later])
            yield outcome_of(job, reading.pop(number).result if number in reading else None)


def _is_small_workbook(file: str) -> bool:
    try:
        return file.lower().endswith(".xlsx") and os.path.getsize(file) <= _LARGEST_READ_AHEAD_BYTES
    except OSError:
        return False


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _pooled(jobs: Sequence[Job], workers: int) -> Iterator[Outcome]:
    """If a process dies, as for lack of memory, the next job is tried alone to learn whether it was the cause."""
    done, alone = 0, False
    while done < len(jobs):
        before = done
        batch = jobs[done : done + 1] if alone else jobs[done:]
        for outcome in _until_a_process_dies(batch, min(workers, len(batch), _MOST_WORKERS)):
            done += 1
            yield outcome
        if alone and done == before:
            yield failure(jobs[done], InputError("The analysis of this file was ended, probably for lack of memory."))
            done += 1
        alone = not alone


def _until_a_process_dies(jobs: Sequence[Job], workers: int) -> Iterator[Outcome]:
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
    from multiprocessing import get_context

    waiting = iter(jobs)
    # Ctrl-C is for the main process, which then ends the pool.
    pool = ProcessPoolExecutor(workers, get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_IGN))
    try:
        # Only a few run ahead, so that finished results do not pile up behind a slow file.
        running = deque(pool.submit(outcome_of, job) for job in islice(waiting, 4 * workers))
        while running:
            yield running.popleft().result()
            running.extend(pool.submit(outcome_of, job) for job in islice(waiting, 1))
    except BrokenProcessPool:
        return
    finally:
        pool.shutdown(cancel_futures=True)
