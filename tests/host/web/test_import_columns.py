"""Files whose columns are not known: the question, the preview, and the choice that is remembered."""

import errno
from tempfile import SpooledTemporaryFile

import numpy as np
import pytest
from playwright.sync_api import expect

from gaithost.readers import read_bytes
from tests.support.browser import fill_in, press
from tests.support.clinic import ok
from tests.support.files import text

TIME_S = np.arange(600) / 50
CHOICE = "time_ms=1,left_hip_rad=2,right_hip_rad=3"


def hips(size_deg, names=("tick", "encoder A", "encoder B"), start_ms=0):
    left = np.radians(size_deg * np.sin(np.pi * TIME_S)) + np.random.default_rng(0).normal(0, 0.002, len(TIME_S))
    return text([names, *np.column_stack([start_ms + 1000 * TIME_S, left, -left]).round(4).tolist()]).encode()


def imported(client, content, **form):
    (outcome,) = ok(client.post("/api/imports", files={"files": ("walk.csv", content)}, data=form))
    return outcome


def left_peak_deg(client, outcome):
    content = client.get(f"/api/sessions/{outcome['sessions'][0]['session']['id']}/recording.csv").content
    return read_bytes("a.csv", content)[0].channels["left_hip_deg"].max()


def test_a_choice_is_remembered_for_that_header_alone_until_it_is_forgotten(client):
    asked = imported(client, hips(15))
    assert asked["question"] == {"sensors": []} and "--" not in asked["error"]
    assert left_peak_deg(client, imported(client, hips(15), columns=CHOICE)) == pytest.approx(15, abs=0.5)
    assert imported(client, hips(16))["question"]

    imported(client, hips(16), columns=CHOICE, remember="true")
    like_it = imported(client, hips(20))
    assert left_peak_deg(client, like_it) == pytest.approx(20, abs=0.5)
    assert imported(client, hips(20, ("tick", "encoder B", "encoder A")))["question"]
    preview = ok(client.post("/api/imports/preview", files={"file": ("other.csv", hips(9))}))
    assert [(one["signal"], one["unit"]) for one in preview["columns"]] == [
        ("time", 2),
        ("left_hip", 2),
        ("right_hip", 2),
    ]

    client.delete(f"/api/imports/column-choices/{like_it['column_choice_id']}")
    assert imported(client, hips(21))["question"]


def test_a_choice_never_overrides_a_file_that_explains_itself(client):
    names = ("time_ms", "left_hip_rad", "right_hip_rad")
    imported(client, hips(15, names), columns="left_hip_rad=3*2,right_hip_rad=2*2", remember="true")
    assert left_peak_deg(client, imported(client, hips(20, names))) == pytest.approx(20, abs=0.5)


def test_plates_with_no_side_are_asked_about(client):
    rows = [["endheader"], ["time", "ground_force_vy", "1_ground_force_vy"], *([s, 300, 400] for s in TIME_S)]
    outcome = imported(client, text(rows, "\t").encode())
    assert outcome["question"] and not outcome["sessions"] and "which foot" in outcome["error"]


def test_only_files_with_no_clock_take_the_common_date(client):
    form = {"columns": CHOICE, "undated_at": "2024-05-06T10:00:00Z"}
    starts = [
        imported(client, hips(15 + n, start_ms=n * 1.7e12), **form)["sessions"][0]["session"]["started_at"]
        for n in (0, 1)
    ]
    assert [start[:10] for start in starts] == ["2024-05-06", "2023-11-14"]
    assert (
        client.post(
            "/api/imports", files={"files": ("a.csv", hips(9))}, data={"undated_at": "2199-01-01T00:00"}
        ).status_code
        == 422
    )


def test_a_full_temporary_folder_is_named(client, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(SpooledTemporaryFile, "write", full)
    answer = client.post("/api/imports", files={"files": ("a.csv", hips(9))})
    assert answer.status_code == 507 and "temporary folder" in answer.json()["error"]


def test_a_folder_of_over_a_thousand_files_is_taken(client):
    files = [("files", (f"walks/{number}.png", b"x")) for number in range(1100)]
    (outcome,) = ok(client.post("/api/imports", files=[*files, ("files", ("walks/a.csv", hips(9)))]))
    assert outcome["file"] == "walks/a.csv"


def give(page, **contents):
    files = [{"name": f"{name}.csv", "mimeType": "text/csv", "buffer": content} for name, content in contents.items()]
    page.locator("#files").set_input_files(files)


def choose(page, choices):
    for label, choice in choices.items():
        page.get_by_role("dialog").get_by_label(label).select_option(label=choice)


@pytest.mark.usefixtures("undrawn_charts")
def test_browser_columns_are_chosen_once_and_the_files_dated_together(page, client):
    page.goto("/import")
    give(page, monday=hips(15), tuesday=hips(20))
    press(page, "Choose the columns")
    dialog = page.get_by_role("dialog")
    expect(dialog.get_by_label("Samples a second")).to_be_visible()
    assert "--" not in page.locator("body").inner_text()
    choose(page, {"tick (column 1) holds": "Time", "Unit of tick": "milliseconds"})
    choose(page, {"A (column 2) holds": "Left hip angle", "Unit of encoder A": "radians, flexion positive"})
    choose(page, {"B (column 3) holds": "Left hip angle"})
    press(dialog, "Import")
    expect(dialog.get_by_role("alert")).to_contain_text("cannot both be")
    choose(page, {"B (column 3) holds": "Right hip angle"})
    press(dialog, "Import")
    expect(page.locator("#imported")).to_contain_text("tuesday.csv was read with the columns that were chosen")

    fill_in(page, {"2 sessions with no date": "2025-03-03T10:30"})
    press(page, "Date them all")
    expect(page.locator(".dating")).to_have_count(0)
    sessions = ok(client.get("/api/sessions"))["items"]
    peaks_deg = sorted(left_peak_deg(client, {"sessions": [{"session": session}]}) for session in sessions)
    assert peaks_deg == pytest.approx([15, 20], abs=0.5)
    assert {session["started_at"][:7] for session in sessions} == {"2025-03"}

    rows = [[s, name, sign * 200 * np.sin(5 * s)] for s in TIME_S for name, sign in (("A1", 1), ("B2", -1))]
    give(page, both=text([["time_s", "device", "gyro_y_dps"], *rows]).encode())
    press(page, "Choose the columns")
    choose(page, {"Sensor on the left leg": "B2", "Sensor on the right leg": "A1"})
    press(dialog, "Import")
    expect(page.locator("#imported tbody").first).to_contain_text("both.csv")
    (legs,) = [one for one in ok(client.get("/api/sessions"))["items"] if one["instrument"] == "legs"]
    (recording,) = read_bytes("a.csv", client.get(f"/api/sessions/{legs['id']}/recording.csv").content)
    assert recording.channels["left_gyro_y_dps"][5] < 0 < recording.channels["right_gyro_y_dps"][5]
