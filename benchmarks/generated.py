"""Writes the simulated files that the speed benchmark reads. Arguments come as text, from a command line."""

from pathlib import Path

import numpy as np
import xlsxwriter

from gaithost.classifier import save_model
from gaithost.classifier.training import train
from gaithost.demo.model import simulated_walks
from gaithost.instruments import instrument_named
from gaithost.simulation import hips

_SWALKER_HEADINGS = (
    "Id Data", "Id Sesion", "Time (ms)", "Left Hip Real", "Right Hip Real", "Weigth Gauge", "Direction",
    "Left hip ROM (acc)", "Right hip ROM (acc)",
)  # fmt: skip


def write_walk(instrument: str, duration_s: str, path: str) -> None:
    walk = instrument_named(instrument).module("simulation").generate(float(duration_s))
    rows = np.nan_to_num(np.column_stack([walk.time_s, *walk.channels.values()]))
    np.savetxt(path, rows, "%.3f", ",", header=",".join(["time_s", *walk.channels]), comments="")


def write_repeated(source: str, times: str, path: str) -> None:
    """The same walk over and over, as simulating a whole day at once would take gigabytes."""
    header, rows = Path(source).read_text().partition("\n")[0], np.loadtxt(source, delimiter=",", skiprows=1)
    with Path(path).open("w") as file:
        print(header, file=file)
        for _ in range(int(times)):
            np.savetxt(file, rows, "%.3f", ",")
            rows[:, 0] += rows[-1, 0] + rows[1, 0] - 2 * rows[0, 0]


def write_model(path: str) -> None:
    save_model(train(simulated_walks()), Path(path))


def write_workbooks(count: str, duration_s: str, folder: str) -> None:
    """As the SWalker exports a session: 10 Hz, stamped in Unix milliseconds."""
    for session in range(int(count)):
        walk = hips.generate(float(duration_s), session, rate_hz=10)
        angles_deg = (walk.channels[f"{side}_hip_deg"].round(2).tolist() for side in ("left", "right"))
        with xlsxwriter.Workbook(Path(folder, f"Session_{session}.xlsx")) as workbook:
            sheet = workbook.add_worksheet("Session")
            sheet.write_row(0, 0, _SWALKER_HEADINGS)
            for row, (left, right) in enumerate(zip(*angles_deg, strict=True), start=1):
                sheet.write_row(row, 0, (row, session, 1_700_000_000_000 + 100 * row, left, right, 30, "f", 0, 0))
