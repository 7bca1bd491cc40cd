"""The emulated board as Python sees it. Its time moves only when it is told to, so every run gives the same figures."""

import json
import queue
import subprocess
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from benchmarks.emulator.wearing import Wearing
from gaitcore import frames
from gaithost.devices.flashing.build import files_for
from gaithost.devices.flashing.targets import target_named
from tests.support.micropython import run_micropython

TARGET = target_named("nano-rp2040-connect")
_NATIVE_ABI = 4 << 2 | 3  # As this MicroPython reports it: armv6m, sub-version 3.
_HERE = Path(__file__).parent
_LONGEST_ANSWER_MS = 10_000


@dataclass(frozen=True)
class Hardware:
    miss_cycles: int
    erase_ms: float
    flash_mb: int
    cable: bool


class EmulatedBoard:
    """Flashed and just switched on. It is also the link that a `Client` needs."""

    name = "the emulator"
    patience_s = 600.0

    def __init__(self, build: Path, scratch: Path, wearing: Wearing, hardware: Hardware) -> None:
        setup = {"disk": str(_flashed_disk(scratch, wearing.instrument, hardware.flash_mb)), **asdict(hardware)}
        (scratch / "setup.json").write_text(json.dumps(setup | wearing.wired(TARGET.wiring.pins)), encoding="utf-8")
        command: list[str | Path] = ["node", _HERE / "machine" / "main.mjs", build, scratch / "setup.json"]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self._frames: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._printed = ""
        self.now_ms = 0.0

    def ask(self, command: str, **arguments: Any) -> Any:
        assert self._process.stdin and self._process.stdout
        print(json.dumps({"command": command, **arguments}), file=self._process.stdin, flush=True)
        if not (answer := self._process.stdout.readline()):
            raise RuntimeError(f"The emulator stopped. The board had printed: {self._printed}")
        return json.loads(answer)

    def run_until(self, end_ms: float, text: str = "", stop_at_line: bool = False) -> None:
        answer = self.ask("run", until_ms=end_ms, text=text, stop_at_line=stop_at_line)
        self.now_ms = answer["now_ms"]
        self._printed += answer["text"]

    def send(self, frame: bytes) -> None:
        """Runs the board until it has answered."""
        text, end_ms = frames.to_line(frame).decode(), self.now_ms + _LONGEST_ANSWER_MS
        while self.now_ms < end_ms:
            self.run_until(end_ms, text, stop_at_line=True)
            text = ""
            *lines, self._printed = self._printed.split("\n")
            for line in lines:
                if (reply := frames.from_line(line.encode())) and (decoded := frames.decode(reply)):
                    self._frames.put(reply)
                    if decoded[1] & frames.PAUSE:
                        return
                elif line.strip():
                    print("The board says:", line)
        raise RuntimeError("The emulated board does not answer.")

    def receive(self, timeout_s: float) -> bytes | None:
        try:
            return self._frames.get(timeout=timeout_s)
        except queue.Empty:
            return None

    def close(self) -> None:
        self._process.communicate()


def _flashed_disk(scratch: Path, instrument: str, size_mb: int) -> Path:
    files = scratch / "files"
    for path, content in files_for(TARGET, instrument, {}, _NATIVE_ABI).items():
        (files / path).parent.mkdir(parents=True, exist_ok=True)
        (files / path).write_bytes(content)
    paths = sorted(path.relative_to(files) for path in files.rglob("*"))
    run_micropython(_HERE / "make_disk.py", size_mb, *paths, heap="4M", cwd=scratch)
    return scratch / "disk"
