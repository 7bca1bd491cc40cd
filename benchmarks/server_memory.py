"""The server's peak memory while a twelve-hour session is imported, edited and looked at: server_memory.py

The walk is generated. It needs Linux, whose /proc tells a process's peak, and the test extra.
"""

import argparse
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx2
from speed import HOUR_S, write_input

EDITS = 5


def report(server: subprocess.Popen[str], step: str) -> None:
    """The peak since the last report."""
    status = dict(line.split(":") for line in Path(f"/proc/{server.pid}/status").read_text().splitlines())
    peak_mb, now_mb = (int(status[name].split()[0]) * 1024 / 1e6 for name in ("VmHWM", "VmRSS"))
    Path(f"/proc/{server.pid}/clear_refs").write_text("5")
    print(f"{step:<44}peak {peak_mb:5.0f} MB, then {now_mb:5.0f} MB", flush=True)


def use(server: subprocess.Popen[str], client: httpx2.Client, walk: Path, duration_s: float) -> None:
    account = {"username": "benchmark", "name": "Benchmark", "password": "a made-up password"}
    client.headers["X-CSRF-Token"] = client.post("/api/auth/setup", json=account).json()["csrf_token"]
    report(server, "start")
    with walk.open("rb") as content:
        (imported,) = client.post("/api/imports", files={"files": content}).json()
    path = f"/api/sessions/{imported['sessions'][0]['session']['id']}"
    report(server, "import")
    for edit in range(1, EDITS + 1):
        options = {"span": [60 * edit, duration_s - 60 * edit], "exclude": [[900, 960]] * (edit % 2)}
        client.patch(path, json={"options": options})
        with ThreadPoolExecutor() as browser:
            list(browser.map(client.get, (f"{path}/charts", f"{path}/charts?start_s=600&end_s=660", f"{path}/result")))
        report(server, f"span edit {edit}, with charts and result")
    client.get(f"{path}/report.pdf")
    report(server, "PDF")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=12)
    duration_s = parser.parse_args().hours * HOUR_S
    with TemporaryDirectory() as folder:
        write_input("write_walk", "ankle", duration_s, walk := Path(folder, "walk.csv"))
        command = [sys.executable, "-m", "gaithost", "serve", "--no-browser", "--port", "0"]
        environment = {**os.environ, "GAITHOST_DATA": folder, "GAITHOST_DATABASE_URL": ""}
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                address, hooks = server.stdout.readline().split()[-1], {"response": [httpx2.Response.raise_for_status]}
                with httpx2.Client(base_url=address, timeout=None, trust_env=False, event_hooks=hooks) as client:
                    use(server, client, walk, duration_s)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
