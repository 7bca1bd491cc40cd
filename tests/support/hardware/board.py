"""A virtual board: real MicroPython with its own REPL, behind a serial port that outlasts restarts and power cuts."""

import json
import os
import select
import subprocess
import sys
import termios
import threading
import time
import tty
from pathlib import Path

from tests.support.micropython import interpreter

BOARD_ID = "3485180a1b2c"
ESP32_S3 = {"machine": "Generic ESP32S3 module with ESP32S3", "platform": "esp32", "imu": "Lsm6dsox"}
BARE = {"machine": None, "platform": None, "imu": None}

_RAW_BANNER = b"raw REPL; CTRL-B to exit\r\n"
# A session leader that opens a terminal makes it its own, and then gets its Ctrl-C.
_OWN_TERMINAL = 'exec "$@" <>"$0" >&0 2>&0'


def wait_until(condition, timeout_s=60):
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


class VirtualBoard:
    def __init__(self, folder, kind=ESP32_S3, file_system="littlefs", flash_bytes=2 << 20, radio=None, heap="400K"):
        self.flash = folder / "flash"
        if file_system == "folder":
            self.flash.mkdir(exist_ok=True)
        else:
            self.flash.write_bytes(b"\xff" * flash_bytes)
        self.bytes_received = 0
        self._said = b""
        self._events = folder / "events"
        self._events.touch()
        self._setup = {**kind, "flash": str(self.flash), "file_system": file_system, "events": str(self._events)}
        self._radio_pipes = ()
        if radio:
            self._setup["radio"] = [*radio.board_pipes, radio.enomem_every]
            self._radio_pipes = radio.board_pipes
        self._interpreter = interpreter()
        self._cable, self._far_end = os.openpty()
        tty.setraw(self._far_end)
        os.set_blocking(self._cable, False)
        self.port = os.ttyname(self._far_end)
        self._heap = heap
        self._powered = False

    def __enter__(self):
        self.power_on()
        return self

    def __exit__(self, *_):
        self.power_off()
        print("The board's last words:", self._said)  # Shown if the test fails.
        os.close(self._cable)
        os.close(self._far_end)

    def power_on(self):
        self._powered = True
        self._start(raw=False)
        self._wire = threading.Thread(target=self._carry, daemon=True)
        self._wire.start()

    def power_off(self):
        if self._powered:
            self._powered = False
            self._wire.join()
            self._stop()

    def events(self, kind):
        lines = self._events.read_text().split("\n")[:-1]
        return [event[1:] for event in map(json.loads, lines) if event[0] == kind]

    def mpremote(self, *arguments):
        command = [sys.executable, "-m", "mpremote", "connect", self.port, *arguments]
        return subprocess.run(command, capture_output=True, text=True, timeout=60, check=True).stdout

    def _start(self, raw):
        self._console, self._console_end = os.openpty()
        tty.setraw(self._console_end)
        modes = termios.tcgetattr(self._console_end)
        modes[3] |= termios.ISIG | termios.NOFLSH
        for key in (termios.VQUIT, termios.VSUSP):
            modes[6][key] = b"\0"
        termios.tcsetattr(self._console_end, termios.TCSANOW, modes)
        command = [self._interpreter, "-X", f"heapsize={self._heap}", "-i", Path(__file__).with_name("boot.py")]
        self.flash.with_name("setup.json").write_text(json.dumps({**self._setup, "run_main": not raw}))
        self._process = subprocess.Popen(
            ["sh", "-c", _OWN_TERMINAL, os.ttyname(self._console_end), *command],
            cwd=self.flash.parent,
            start_new_session=True,
            pass_fds=self._radio_pipes,
            env={"HOME": str(self.flash.parent), "PATH": os.defpath},
        )
        # Until main.py or the REPL is running, a Ctrl-C would end the process.
        self._skip_to(b"<main.py>", b">>> ")
        if raw:
            os.write(self._console, b"\x01")
            self._skip_to(_RAW_BANNER)
            self._to_laptop(_RAW_BANNER)

    def _stop(self):
        self._process.kill()
        self._process.wait()
        os.close(self._console)
        os.close(self._console_end)

    def _skip_to(self, *texts):
        seen = b""
        while not seen.endswith(texts):
            assert select.select([self._console], [], [], 60)[0], seen
            seen += os.read(self._console, 1)

    def _to_laptop(self, data):
        while data and select.select([], [self._cable], [], 1)[1]:  # With nobody listening, the bytes are lost.
            data = data[os.write(self._cable, data) :]

    def _carry(self):
        while self._powered:
            ready = select.select([self._console, self._cable], [], [], 0.02)[0]
            if self._console in ready:
                data = os.read(self._console, 4096)
                self._said = (self._said + data)[-1000:]
                self._to_laptop(data)
            elif self._process.poll() is not None:
                # The unix port exits where a board makes a soft reset, which in the raw REPL skips main.py.
                if select.select([self._console], [], [], 0.02)[0]:
                    continue
                self._stop()
                self._to_laptop(b"MPY: soft reboot\r\n")
                self._start(raw=self._said.endswith(b"OK\r\n"))
                self._said += b"(restart)"
            elif ready:
                data = os.read(self._cable, 1024)
                self.bytes_received += len(data)
                os.write(self._console, data)
