import csv
import json
import subprocess
import sys

import pytest
from openpyxl import load_workbook

from gaithost.readers.join import one_leg
from gaithost.readers.plain_csv import write_csv
from gaithost.reports.thesis_columns import THESIS_COLUMNS
from gaithost.simulation import ankle, legs
from tests.support.command import gaithost, gaithost_here, gaithost_json
from tests.support.files import SWALKER_HEADER, swalker_rows, text, workbook


@pytest.fixture
def folder(tmp_path):
    """Three sessions with strides of 2, 2.5 and 1.6 s, among what else such a folder collects."""
    folder = tmp_path / "walks"
    folder.mkdir()
    stacked = [*swalker_rows(1, stride_s=2.5), *swalker_rows(2, stride_s=1.6)]
    (folder / "=Session_7.xlsx").write_bytes(workbook(Session=[SWALKER_HEADER, *swalker_rows(7)]))
    (folder / "All_DataSessions.xlsx").write_bytes(workbook(DataSessions=[SWALKER_HEADER, *stacked]))
    (folder / "~$All_DataSessions.xlsx").write_bytes(b"\x05owner")
    (folder / "old.xlsx").write_bytes(workbook(Sheet1=[THESIS_COLUMNS, ["a", *range(18)]]))
    (folder / "notes.txt").write_text("Walked well today.\n")
    return folder


def test_a_folder_of_workbooks_becomes_a_summary_and_figures(folder):
    (folder / "Broken.xlsx").write_bytes(b"PK\x03\x04 cut short")
    (folder / "metres.csv").write_text("file,session,distance_m\nAll_DataSessions,2,8\n")
    distances = "--distances", folder / "metres.csv", "--distance-m", 4
    done = gaithost_here("analyze", folder, "--out", folder, *distances, "--jobs", 1, expect=1)
    assert "[2/5] All_DataSessions.xlsx" in done.stderr
    assert "Broken.xlsx: The workbook or archive is damaged" in done.stderr

    with (folder / "summary.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert tuple(rows[0])[:19] == THESIS_COLUMNS
    assert [(row["file"], row["session"], float(row["Distance"])) for row in rows] == [
        ("'=Session_7.xlsx", "7", 4),
        ("All_DataSessions.xlsx", "1", 4),
        ("All_DataSessions.xlsx", "2", 8),
    ]
    assert rows[2]["Filename"] == "All_DataSessions session 2"
    assert [float(row["Avg Stride Time"]) for row in rows] == pytest.approx([2, 2.5, 1.6], rel=0.02)
    book = load_workbook(folder / "summary.xlsx")
    assert [row[4] for row in book["Sessions"].values] == ["Cadence", *(float(row["Cadence"]) for row in rows)]
    assert book["Not analysed"]["A2"].value == "Broken.xlsx"
    session = folder / "All_DataSessions-2-results"
    assert (session / "signal.png").read_bytes().startswith(b"\x89PNG")
    assert {"events.csv", "strides.csv"} < {path.name for path in session.iterdir()}

    (folder / "Broken.xlsx").unlink()
    (folder / "metres.csv").unlink()
    assert len(gaithost_json("analyze", folder)) == 2


def test_json_has_one_line_for_each_file_in_the_order_given(folder):
    files = [folder / "All_DataSessions.xlsx", folder / "absent.csv", folder / "=Session_7.xlsx"]
    stacked, absent, single = gaithost_json("analyze", *files, expect=1)
    assert absent == {"file": str(files[1]), "error": "There is no such file."}
    assert single["metrics"]["cadence_spm"]["value"] == pytest.approx(60, rel=0.02)
    assert "sessions" not in single
    assert [session["session"] for session in stacked["sessions"]] == ["1", "2"]
    assert stacked["metrics"] == stacked["sessions"][0]["metrics"]
    assert "holds 2 sessions" in stacked["warnings"][0]


def test_options_reach_the_analysis_and_a_setting_only_its_own_instrument(tmp_path):
    (tmp_path / "hips.csv").write_text(text([SWALKER_HEADER, *swalker_rows(strides=30)]))
    write_csv(ankle.generate(20), tmp_path / "ankle.csv")
    one_leg, hips = gaithost_json("analyze", tmp_path, "--set", "speed=fast", "--span", "10-", "--exclude", "30-40")
    assert one_leg["simulated"]
    assert hips["metrics"]["speed_m_s"]["value"] == pytest.approx(0.4, rel=0.1)
    times_s = [event["time_s"] for event in hips["events"]]
    assert 10 <= min(times_s) < 12
    assert max(times_s) > 55
    assert not [time_s for time_s in times_s if 30 < time_s < 40]


def test_two_single_sensor_files_are_analysed_as_legs(tmp_path):
    both = legs.generate(20)
    for side in ("left", "right"):
        write_csv(one_leg(both, side), tmp_path / f"{side}.csv")
    write_csv(both, tmp_path / "both.csv")
    files = [tmp_path / "both.csv", "--left", tmp_path / "left.csv", "--right", tmp_path / "right.csv"]
    whole, joined = gaithost_json("analyze", *files)
    assert joined["instrument"] == "legs"
    assert len(joined["events"]) > 20
    assert joined["events"] == whole["events"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--instrument", "knee"], "no instrument"),
        (["--distance-m", "-3"], "above zero"),
        (["--span", "soon"], "such as 10-70"),
        (["--set", "colour=red"], "no setting 'colour'"),
        (["--set", "speed=warp"], "speed is one of"),
        (["--left", "a.csv"], "go together"),
    ],
)
def test_a_wrong_call_exits_with_2_before_any_work(arguments, cause):
    assert cause in gaithost_here("analyze", "absent.csv", *arguments, expect=2).stderr


def test_an_empty_folder_is_a_failure(tmp_path):
    assert "No recordings were found" in gaithost("analyze", tmp_path, expect=1).stderr


def test_the_json_path_imports_nothing_heavy(folder):
    command = [sys.executable, "-X", "importtime", "-m", "gaithost", "analyze", "--json", folder / "=Session_7.xlsx"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert json.loads(done.stdout)["instrument"] == "hips"
    assert not imported & {"scipy", "matplotlib", "rich", "sklearn", "pandas", "multiprocessing"}
