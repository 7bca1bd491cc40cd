"""One table, saved in the ways that people and their programs save it."""

import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from io import BytesIO

import numpy as np
import pytest

from gaithost.errors import InputError, UsageError
from gaithost.readers import read, read_bytes, text_table
from gaithost.readers.columns import parse_columns
from gaithost.readers.plain_csv import csv_bytes, write_csv
from gaithost.recording import Recording
from tests.support.files import text, workbook

TIME_S = np.arange(300) / 50
LEFT_N = (700 + 720 * np.sin(5 * TIME_S)).round(2)
RIGHT_N = (700 - 720 * np.sin(5 * TIME_S)).round(2)
HEADER = ["time_s", "left_force_n", "right_force_n"]
ROWS = np.column_stack([TIME_S, LEFT_N, RIGHT_N]).tolist()
PLAIN = text([HEADER, *ROWS])
GROUPED = text([HEADER, *([f"{value:,.2f}" for value in row] for row in ROWS)], ";")
START = datetime(2024, 3, 5, 23, 59, 57)


def one(content, **options):
    (recording,) = read_bytes("walk.csv", content.encode() if isinstance(content, str) else content, **options)
    return recording


def assert_clean(recording):
    assert recording.instrument == "plates"
    np.testing.assert_allclose(recording.time_s, TIME_S, atol=1e-5)
    np.testing.assert_allclose(recording.channels["left_force_n"], LEFT_N)
    np.testing.assert_allclose(recording.channels["right_force_n"], RIGHT_N)


def timed(heading, stamp):
    return [[heading, *HEADER[1:]], *([stamp(row[0]), *row[1:]] for row in ROWS)]


SAVED = {
    "utf-8 with a mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": PLAIN.encode("utf-16-be"),
    "utf-32": PLAIN.encode("utf-32"),
    "code page": ("Sesión nº 3\n" + PLAIN).encode("cp1252"),
    "windows lines": PLAIN.replace("\n", "\r\n"),
    "old mac lines": PLAIN.replace("\n", "\r"),
    "decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": text([[f'"{cell}"'.replace(".", ",") for cell in row] for row in [HEADER, *ROWS]]),
    "thousands": GROUPED,
    "thousands by points": GROUPED.translate(str.maketrans(".,", ",.")),
    "spaces": PLAIN.replace(",", "   "),
    "comma and space": PLAIN.replace(",", ", "),
    "bars": PLAIN.replace(",", "|"),
    "trailing separators": PLAIN.replace("\n", ",\n"),
    "capitals": PLAIN.upper(),
    "headings as words": text([["Time (s)", "Left Force [N]", " Right force, N "], *ROWS], ";"),
    "titles and empty rows": "sep=,\nWalk of Monday\nTime,10:30\n\n" + PLAIN.replace("\n1.0,", "\n\n,,\n1.0,"),
    "row of units": text([["time", "left_force", "right_force"], ["s", "N", "N"], *ROWS]),
    "header repeated": text([HEADER, *ROWS[:100], HEADER, *ROWS[100:]]).replace("\ntime_s,left", "\n# time_s,left"),
    "other columns": text([["note", *HEADER[::-1]], *(['"a, b\nc"', *row[::-1]] for row in ROWS)]),
    "real minus signs": PLAIN.replace("-", "−"),
    "negatives in brackets": re.sub(r"-([\d.]+)", r"(\1)", PLAIN),
    "newest first": text([HEADER, *ROWS[::-1]]),
    "workbook": workbook(Notes=[["Seen on", "Monday"]], Data=[["Title"], [], HEADER, *ROWS]),
    "workbook of text": workbook(Data=[HEADER, *([str(cell).replace(".", ",") for cell in row] for row in ROWS)]),
    "workbook never split": workbook(Data=[[line] for line in PLAIN.splitlines()]),
    "workbook of dates": workbook(Data=timed("time", lambda s: START + timedelta(seconds=s))),
    "milliseconds": text(timed("time_ms", lambda s: round(1000 * s))),
    "unix seconds": text(timed("timestamp", lambda s: 1_700_000_000 + s)),
    "unix nanoseconds": text(timed("time", lambda s: 1_700_000_000 * 10**9 + round(1e9 * s))),
    "iso dates": text(timed("time", lambda s: (START + timedelta(seconds=s)).isoformat())),
    "clock past midnight": text(timed("time", lambda s: f"{START + timedelta(seconds=s):%H:%M:%S.%f}")),
    "local dates": text(timed("time", lambda s: f"{START + timedelta(seconds=s):%d/%m/%Y %I:%M:%S,%f %p}"), ";"),
    "minutes and seconds": text(timed("time_s", lambda s: f"00:{s:05.2f}")),
}


@pytest.mark.parametrize("way", SAVED)
def test_gives_the_clean_samples_with_no_warning(way):
    recording = one(SAVED[way])
    assert_clean(recording)
    assert recording.warnings == ()


def test_blocks_of_a_long_file_join_up_and_a_bad_cell_is_named_by_its_row(monkeypatch):
    monkeypatch.setattr(text_table, "_BLOCK_CHARACTERS", 700)
    assert_clean(one(SAVED["thousands by points"]))
    recording = one(text([HEADER, *ROWS[:200], [4.0, "#DIV/0!", 1], *ROWS[201:]]))
    assert np.flatnonzero(np.isnan(recording.channels["left_force_n"])).tolist() == [200]
    assert "'#DIV/0!' in row 202" in recording.warnings[0]


def test_a_line_that_was_cut_off_is_left_out():
    assert len(one(PLAIN + "6.0,7").time_s) == len(TIME_S)


def test_a_wholly_empty_column_is_a_channel_that_the_sensor_lacks():
    recording = one("time_s,gyro_x_dps,gyro_y_dps,gyro_z_dps,acc_x_g\n5,,1,,\n5.01,,2,,\n5.02,,,,\n")
    assert list(recording.channels) == ["gyro_y_dps"]
    np.testing.assert_array_equal(recording.channels["gyro_y_dps"], [1, 2, np.nan])
    assert recording.time_s.tolist() == [0, 0.01, 0.02]


def test_unix_time_gives_the_start():
    assert one(SAVED["unix seconds"]).started_at == datetime.fromtimestamp(1_700_000_000, UTC)
    assert one(SAVED["local dates"]).started_at is None


REFUSED = {
    "empty": b"",
    "not a text file": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1\0",
    "no samples": text([HEADER]),
    "no header": text(ROWS),
    "The columns are: a, b, c": text([["a", "b", "c"], *ROWS]),
    "no column for the right force": text([row[:2] for row in [HEADER, *ROWS]]),
    "right_force_n is empty": text([HEADER, *([*row[:2], ""] for row in ROWS)]),
    "no time column": text([row[1:] for row in [HEADER, *ROWS]]),
    "both separator and decimal mark": PLAIN.replace(".", ","),
    "does not advance": text(timed("time_ms", lambda s: "1.68E+12")),
    "both hold the same signal": text([[*row, row[1]] for row in [HEADER, *ROWS]]),
    "'0.0 s' in row 2": text(timed("time_s", lambda s: f"{s} s")),
    "damaged": SAVED["workbook"][:2000],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause(cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        one(REFUSED[cause])


def test_the_wrong_instrument_is_refused_with_the_right_one():
    with pytest.raises(InputError, match="those of plates"):
        one(PLAIN, instrument="hips")


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        (text([["Zeit (a,b)", "Fz 1", "Fz 2"], *ROWS], ";"), "time_s=Zeit (a,b),left_force_n=fz 1,right_force_n=Fz 2"),
        (text(ROWS), "time_s=1,left_force_n=2,right_force_n=3"),
        (text([row[1:] for row in [HEADER, *ROWS]]), "rate_hz=50"),
        (text([["t", "a", "b"], *([t, -a / 1000, b / 4] for t, a, b in ROWS)]), "left_force_kn=-a,right_force_n=b*4"),
    ],
    ids=["names", "numbers", "rate", "units, signs and scales"],
)
def test_columns_map_any_other_layout(content, columns):
    assert_clean(one(content, columns=parse_columns(columns)))


def test_wrong_columns_are_named():
    with pytest.raises(UsageError, match="no channel called 'wobble'"):
        parse_columns("wobble=a")
    with pytest.raises(InputError, match="no column 'Fz'"):
        one(PLAIN, columns={"left_force_n": "Fz"})


def test_plain_csv_keeps_samples_gaps_and_the_simulated_mark(tmp_path):
    recording = Recording("plates", TIME_S, {"left_force_n": LEFT_N, "right_force_n": RIGHT_N}, simulated=True)
    write_csv(recording, tmp_path / "walk.csv")
    assert_clean(read(tmp_path / "walk.csv"))
    assert read(tmp_path / "walk.csv").simulated
    assert np.loadtxt(BytesIO(csv_bytes(recording)), delimiter=",", skiprows=1).shape == (300, 4)

    holed = {**recording.channels, "left_force_n": np.where(TIME_S < 1, np.nan, LEFT_N)}
    again = one(csv_bytes(replace(recording, channels=holed, simulated=False)))
    np.testing.assert_array_equal(again.channels["left_force_n"], holed["left_force_n"])
    assert not again.simulated
