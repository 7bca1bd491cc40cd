"""`gaithost simulate`."""

import contextlib
import signal
import sys
import threading
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gaithost.instruments import INSTRUMENTS, instrument_named

if TYPE_CHECKING:
    from gaithost.recording import Recording


def simulate(
    instrument: Annotated[str, typer.Argument(help=f"One of {', '.join(INSTRUMENTS)}.")],
    play: Annotated[Path | None, typer.Option(help="A recording to play, in place of a generated walk.")] = None,
    raw: Annotated[bool, typer.Option("--raw", help="Log the raw samples as well as the steps.")] = False,
    real_time: Annotated[bool, typer.Option("--real-time", help="Play at walking pace, round and round.")] = False,
    seconds: Annotated[float, typer.Option(min=10, max=86_400, help="Length of the generated walk.")] = 60.0,
    seed: Annotated[int, typer.Option(min=0, help="Another number gives another walk.")] = 0,
) -> None:
    """Run a simulated board, print its serial port (legs: left, then right), and serve until ended."""
    chosen = instrument_named(instrument)
    if play:
        from gaithost.readers import read

        recording = read(play, instrument)
    else:
        recording = chosen.module("simulation").generate(seconds, seed)

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt):
        if chosen.firmware:
            _serve_boards(recording, raw or instrument == "legs", real_time)
        else:
            _serve_rows(recording)


def _serve_boards(recording: "Recording", raw: bool, real_time: bool) -> None:
    from gaithost.simulation.board import SimulatedBoard, board_recordings
    from gaithost.simulation.pty import Pty, PtyLink

    def listen(pty: Pty, link: PtyLink, board: SimulatedBoard) -> None:
        while True:
            if pty.wait_for_input(1.0):
                link.take_input()
                board.wake()

    ports, epoch_s = [], time.perf_counter()
    for sensed in board_recordings(recording):
        pty = Pty()
        link = PtyLink(pty)
        board = SimulatedBoard(sensed, raw, real_time, links=[link], epoch_s=epoch_s)
        threading.Thread(target=listen, args=(pty, link, board), daemon=True).start()
        ports.append(pty.port)
    # Only now, so that a download that starts at once finds the whole recording.
    print("\n".join(ports), flush=True)
    print(f"Simulated. Try `gaithost device status --port {ports[0]}`; Ctrl-C ends it.", file=sys.stderr)
    threading.Event().wait()


def _serve_rows(recording: "Recording") -> None:
    from dataclasses import replace

    from gaithost.simulation.pty import Pty, stream_csv

    pty = Pty()
    print(pty.port, flush=True)
    print("Simulated: plain CSV rows stream from this port. Ctrl-C ends it.", file=sys.stderr)
    stream_csv(replace(recording, simulated=True), pty)
