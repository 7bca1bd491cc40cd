"""The demo's sessions: generated walks, logged by the real firmware on simulated boards and downloaded from them."""

from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from gaithost.batch.inputs import Input
from gaithost.batch.job import Job, Request
from gaithost.devices.client import Client
from gaithost.devices.download import download
from gaithost.instruments import INSTRUMENTS, Instrument
from gaithost.options import Options
from gaithost.readers.plain_csv import write_csv
from gaithost.recording import Recording
from gaithost.simulation.board import SimulatedBoard, board_recordings

_DURATION_S = 60.0
_WALKS: dict[str, dict[str, object]] = {
    "ankle": {"recovery": 0.6, "pauses": [(24, 30)], "turns_s": [42]},
    "legs": {"gait": "hemiplegic_left", "person": 7},
    "plates": {"recovery": 0.5},
}
_OPTIONS = {"hips": Options(speed_m_s=0.225)}


def recorded_job(instrument: Instrument, folder: Path, export: bool) -> Job:
    """Records one session into the folder, and returns the job that analyses it."""
    walk: Recording = instrument.module("simulation").generate(_DURATION_S, **_WALKS.get(instrument.name, {}))
    walk = replace(walk, started_at=datetime.now() - timedelta(seconds=_DURATION_S))
    folder.mkdir(parents=True, exist_ok=True)
    if instrument.firmware:
        files = [_downloaded(worn, folder, instrument, number) for number, worn in enumerate(board_recordings(walk))]
    else:
        files = [folder / f"{instrument.name}-simulated.csv"]
        write_csv(walk, files[0])
    request = Request(_OPTIONS.get(instrument.name, Options()), export=export)
    return Job(Input(str(files[0]), instrument.name), request, str(files[1]) if len(files) > 1 else None)


def _downloaded(walk: Recording, folder: Path, instrument: Instrument, number: int) -> Path:
    board_id = f"demo{list(INSTRUMENTS).index(instrument.name)}{number}"
    with SimulatedBoard(walk, raw=True, board_id=board_id) as board, Client(board.connect()) as client:
        return max(download(client, folder), key=lambda session: session.size_bytes).path
