"""The live views' delay, alone and four at once, and their memory over two hours: python benchmarks/live.py

The delay runs from each sample's arrival at the laptop until Chromium has drawn a frame that holds it. It needs
the test extras and Chromium. The simulated boards run their firmware inside the server's process, which a real
board would not. Memory is read from /proc, so that part needs Linux.
"""

import argparse
import gc
import multiprocessing
import shutil
import threading
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import uvicorn
from playwright.sync_api import Browser, sync_playwright
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from gaithost.clinic.accounts import logins, users
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database
from gaithost.clinic.equipment.boards import Boards
from gaithost.clinic.records.classification import store_model
from gaithost.clinic.records.sessions import get_session
from gaithost.demo.model import demo_model
from gaithost.devices.live import Samples
from gaithost.instruments import INSTRUMENTS
from gaithost.live.form import LiveForm
from gaithost.live.session import LiveSession
from gaithost.live.sessions import LiveSessions
from gaithost.live.sources.opening import Opened, simulated_walk
from gaithost.live.sources.source import Source
from gaithost.recording import Recording
from gaithost.web.app import create_app
from gaithost.web.site import Site

FOUR = ("ankle", "walker", "legs", "plates")
WARM_UP_S = 5
BATCH_S = 4
# The clock's attribute is set in the same call that draws, and an observer runs once that call has ended.
NOTE_DRAWINGS = """() => {
  const clock = document.querySelector("#clock");
  window.drawn = [];
  const note = () => drawn.push([Date.now() / 1000, +clock.dataset.timeS]);
  new MutationObserver(note).observe(clock, { attributes: true });
}"""


def clinic(folder: Path) -> tuple[Site, Actor]:
    database = Database(folder / "records.sqlite")
    form = users.Registration(username="benchmark", name="Benchmark", password="only for the benchmark")
    user = users.create_first_administrator(database, form)
    return Site(database, Boards(database, folder), folder), Actor(user.id, user.username, user.role)


def simulated(instrument: str) -> LiveForm:
    return LiveForm.model_validate({"source": {"kind": "simulated", "instrument": instrument, "seed": 1}})


def delays_ms(session: LiveSession, drawn: np.ndarray) -> np.ndarray:
    """Of the first source's samples, whose arrivals the spool holds."""
    names = next(
        entry["names"] for entry in session.spool.journal() if entry["kind"] == "channels" and not entry["track"]
    )
    samples, arrived_s = session.spool.samples(0, names)
    batch_ends = np.flatnonzero(np.isfinite(arrived_s))
    time_s = samples.time_s[: batch_ends[-1] + 1]
    arrived_s = (
        arrived_s[batch_ends[np.searchsorted(batch_ends, np.arange(len(time_s)))]] + time.time() - time.perf_counter()
    )
    drawn_s, shown_s = drawn.T
    watched = (time_s > shown_s[0] + WARM_UP_S) & (time_s <= shown_s[-1])
    return 1000 * (drawn_s[np.searchsorted(shown_s, time_s[watched] - 5e-4)] - arrived_s[watched])


def take_frames(address: str, session: LiveSession, cookie: dict[str, str]) -> None:
    """As a browser on another machine would: it takes every frame, and its drawing costs this machine nothing."""
    url, headers = f"ws{address[4:]}/api/live/{session.state.id}/frames", {"Cookie": "{name}={value}".format(**cookie)}
    with suppress(ConnectionClosed), connect(url, origin=address, additional_headers=headers, proxy=None) as socket:
        for _ in socket:
            socket.send("next")


def watch(
    browser: Browser,
    address: str,
    site: Site,
    live: LiveSessions,
    actor: Actor,
    seconds: float,
    names: Sequence[str],
    elsewhere: Sequence[str] = (),
) -> None:
    sessions, others = ([live.start(actor, simulated(name)) for name in each] for each in (names, elsewhere))
    cookie = {"name": site.cookie_name, "value": logins.start_login(site.database, actor), "url": address}
    for session in others:
        threading.Thread(target=take_frames, args=(address, session, cookie), daemon=True).start()
    pages = []
    for session in sessions:
        pages.append(browser.new_page(viewport={"width": 1024, "height": 768}))
        pages[-1].context.add_cookies([cookie])
        pages[-1].goto(f"{address}/live/{session.state.id}")
        pages[-1].wait_for_selector("#stage[data-state=live]")
    for page in pages:
        page.evaluate(NOTE_DRAWINGS)
    began_s = time.process_time()
    pages[0].wait_for_timeout(1000 * (WARM_UP_S + seconds))
    core_pct = 100 * (time.process_time() - began_s) / (WARM_UP_S + seconds)
    drawings = [np.array(page.evaluate("drawn")) for page in pages]
    for page in pages:
        page.close()
    for name, session, drawn in zip(names, sessions, drawings, strict=True):
        median_ms, most_ms = np.percentile(delays_ms(session, drawn), [50, 95])
        lost = sum(link["lost_samples"] for link in session.display.frame["status"]["links"])
        print(
            f"  {name:7} median {median_ms:3.0f} ms, 95th percentile {most_ms:3.0f} ms, "
            f"{len(drawn) / np.ptp(drawn[:, 0]):2.0f} frames/s, {lost} lost, server {core_pct:.0f}% of a core",
            flush=True,
        )
    live.close()
    assert all(session.state.session_id for session in (*sessions, *others))


def delay(seconds: float) -> None:
    programs = ("chromium", "chromium-browser", "google-chrome", "chromium-headless-shell")
    program = next(filter(None, map(shutil.which, programs)))
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        site, actor = clinic(Path(folder))
        store_model(site.database, actor, "Simulated", demo_model())
        app = create_app(site)
        server = uvicorn.Server(uvicorn.Config(app, port=0, log_level="warning"))
        thread = threading.Thread(target=server.run, daemon=True)
        thread.start()
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])
        while not server.started:
            time.sleep(0.05)
        address = f"http://127.0.0.1:{server.servers[0].sockets[0].getsockname()[1]}"
        watched = partial(watch, browser, address, site, app.state.live, actor, seconds)
        print("One stream")
        for name in INSTRUMENTS:
            watched([name])
        print("Four streams at once: the heaviest is drawn here, and the others are watched from elsewhere")
        watched(FOUR[-1:], elsewhere=FOUR[:-1])
        print("Four streams at once, all drawn here, each in a window of its own")
        watched(FOUR)
        browser.close()
        server.should_exit = True
        thread.join()


class Hurried(Source):
    """Plays a walk round and round, a batch whenever it is let."""

    def __init__(self, walk: Recording) -> None:
        super().__init__("Hurried", Recording(walk.instrument, np.empty(0), {}, settings=walk.settings, simulated=True))
        self._walk, self._rate_hz, self._sent = walk, round(walk.rate_hz or 0), 0
        self.let = threading.Semaphore(0)

    def read(self, timeout_s: float) -> Samples | None:
        if not self.let.acquire(timeout=timeout_s):
            return None
        rows = self._sent + np.arange(BATCH_S * self._rate_hz)
        self._sent += len(rows)
        channels = {name: values[rows % len(values)] for name, values in self._walk.channels.items()}
        return Samples(rows / self._rate_hz, channels, arrived_s=time.perf_counter())


def resident_mb() -> float:
    gc.collect()
    status = Path("/proc/self/status").read_text(encoding="ascii")
    return int(status.partition("VmRSS:")[2].split()[0]) / 1024


def memory(instrument: str, hours: float) -> None:
    with TemporaryDirectory() as folder:
        site, actor = clinic(Path(folder))
        source, shown = Hurried(simulated_walk(instrument, 1, {})), threading.Event()
        opened = Opened(instrument, [source], None, {})
        session = LiveSessions(site.boards, site.folder / "live").begin(
            actor, simulated(instrument), opened, ExitStack()
        )
        session.display.watchers.append(shown.set)
        batches, resident = round(3600 * hours / BATCH_S), []
        for batch in range(1, batches + 1):
            source.let.release()
            while (session.display.time_s or 0) < batch * BATCH_S - 1:
                shown.wait()
                shown.clear()
            if batch in (batches // 12, batches // 2, batches):
                resident.append(f"{resident_mb():.1f} MB at {batch * BATCH_S / 60:.0f} min")
        spooled_mb, began_s = (
            sum(path.stat().st_size for path in session.spool.folder.iterdir()) / 1e6,
            time.perf_counter(),
        )
        session.stop()
        stored = get_session(site.database, actor, session.wait().session_id or 0)
        assert stored.duration_s > batches * BATCH_S - 1 and not stored.error
        saving_s = time.perf_counter() - began_s
        print(
            f"  {instrument:7} {', '.join(resident)}; spool {spooled_mb:.0f} MB, saved in {saving_s:.1f} s", flush=True
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("delay", "memory"))
    parser.add_argument("--seconds", type=float, default=20, help="how long each stream is watched")
    parser.add_argument("--hours", type=float, default=2)
    arguments = parser.parse_args()
    if arguments.only != "memory":
        delay(arguments.seconds)
    if arguments.only != "delay":
        print(f"Resident memory over {arguments.hours:g} simulated hours, each in a process of its own", flush=True)
        with multiprocessing.get_context("spawn").Pool(2, maxtasksperchild=1) as pool:
            pool.starmap(memory, [(name, arguments.hours) for name in INSTRUMENTS], chunksize=1)


if __name__ == "__main__":
    main()
