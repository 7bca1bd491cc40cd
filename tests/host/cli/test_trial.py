import json
import os
import sys

import pytest

from gaithost import analyze, read
from gaithost.cli import trial as command
from gaithost.devices import connect, cue
from gaithost.simulation import legs
from gaithost.simulation.board import SimulatedBoard, board_recordings
from tests.support.command import gaithost_here

WALKS = board_recordings(legs.generate(120, 1, rate_hz=50))


def reach(monkeypatch, **boards):
    monkeypatch.setattr(connect, "reconnector", lambda port, _: lambda: connect.connect_over(boards[port].connect()))


def test_a_trial_from_the_command_line_keeps_the_typed_scores(tmp_path, monkeypatch):
    typed, typing = os.pipe()
    answers = {"Pain in block 6": b"12\n3\n"}
    monkeypatch.setattr(command, "_say", lambda text: os.write(typing, answers.get(text[:15], b"")))
    with os.fdopen(typed) as keyboard, SimulatedBoard(WALKS[0], real_time=True, speed=12) as board:
        monkeypatch.setattr(sys, "stdin", keyboard)
        reach(monkeypatch, one=board)
        options = ("--vibration", 40, "--blocks", 6, "--block-seconds", 6, "--out", tmp_path, "--json")
        try:
            result = json.loads(gaithost_here("device", "trial", "--port", "one", *options).stdout)
        finally:
            os.close(typing)
        assert board.firmware.controller.motor.level_pct == 80
    assert sorted(row["cue_pct"] for row in result["cue_blocks"]) == [0, 0, 0, 40, 40, 40]
    assert [row["pain_score"] for row in result["cue_blocks"]] == [None] * 5 + [3]
    again = analyze(read(result["file"])).to_json()["cue_effect"]["stride_time_s"]
    assert again["high"] == pytest.approx(result["cue_effect"]["stride_time_s"]["high"], abs=1e-3)


def test_a_trial_on_two_boards_is_one_file(tmp_path, monkeypatch):
    monkeypatch.setattr(cue, "plan_trial", lambda *_: cue.Trial(50, "101", block_s=1, lead_s=1))
    with SimulatedBoard(WALKS[0], real_time=True) as left, SimulatedBoard(WALKS[1], real_time=True) as right:
        reach(monkeypatch, left=left, right=right)
        boards = ("--port", "right", "--port", "left", "--cued-leg", "left")
        printed = gaithost_here("device", "trial", *boards, "--out", tmp_path / "walk.csv").stdout
    result = analyze(read(tmp_path / "walk.csv"))
    assert result.instrument == "legs" and result.tables["cue_blocks"]["cue_pct"].tolist() == [50, 0, 50]
    assert "too few blocks" in printed
