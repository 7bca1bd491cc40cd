"""A therapist runs a whole cue trial in Chromium, on a simulated patient who responds to the motor."""

import re
import shutil
import subprocess

import numpy as np
from playwright.sync_api import expect

from firmware.instruments.ankle.cue_level import CueLevel
from firmware.unflashed.virtual import VirtualBoard
from gaithost.devices import cue
from gaithost.live import cue as live_cue
from gaithost.live.sources import opening
from gaithost.simulation.board import SimulatedBoard
from tests.support.browser import downloaded, press, settled
from tests.support.pages import new_patient


def test_a_whole_cue_trial_in_a_browser(page, site, monkeypatch):
    boards, pin, told_s = [], [], {}
    set_motor, command = VirtualBoard.set_motor, CueLevel.command

    def quick_board(*arguments, **options):
        boards.append(SimulatedBoard(*arguments, speed=12, **options))
        return boards[-1]

    def watched(board, level_pct):
        pin.append((board.now / 1000, level_pct))
        set_motor(board, level_pct)

    def obeyed(level, arguments):
        told_s[arguments["action"]] = boards[0].hardware.now / 1000
        return command(level, arguments)

    monkeypatch.setattr(CueLevel, "command", obeyed)
    monkeypatch.setattr(opening, "SimulatedBoard", quick_board)
    monkeypatch.setattr(VirtualBoard, "set_motor", watched)
    monkeypatch.setattr(live_cue, "plan_trial", lambda *asked: cue.plan_trial(*asked, seed=2))
    monkeypatch.setattr(opening.secrets, "randbits", lambda _: 1)
    patient = new_patient(site, injured="left")

    page.goto(f"/patients/{patient}")
    page.get_by_text("Use a sensor").click()
    page.get_by_role("link", name="Cue trial").click()
    expect(page.locator("[name=patient_id]")).to_have_value(str(patient))
    page.get_by_role("radio", name="Simulation").check()
    press(page, "Start")

    press(page, "Find the level")
    for percent in (20, 30):
        expect(page.locator("dialog[open][aria-busy=false] .reading")).to_have_text(f"{percent}%")
        press(page, "Not clear: stronger")
    expect(page.locator("dialog[open][aria-busy=false] .reading")).to_have_text("40%")
    press(page, "Clear and comfortable")
    expect(page.get_by_role("button", name="Keep 40%")).to_be_visible()
    assert [level for level in dict.fromkeys(level for _, level in pin) if 0 < level < 80] == [20, 30, 40]

    press(page, "Start cue trial")
    expect(page.get_by_text("The trial is over")).to_be_visible()
    order = cue.plan_trial(40, seed=2).order
    for block, kind in enumerate(order, start=1):
        score = 6 - 3 * int(kind) + (block % 5 == 0)
        page.get_by_role("button", name=f"Block {block},").click()
        press(page.get_by_role("group", name=f"Pain in block {block}", exact=True), str(score))
        expect(page.get_by_role("button", name=f"Block {block},")).to_have_text(str(score))
    pulses = np.array(pin)
    press(page, "See the answer")

    answer = page.locator("#cue-answer")
    expect(answer).to_contain_text(
        re.compile("With the cue on, pain was lower.*speed was faster.*stride time was shorter")
    )
    for words in ("6 blocks with the cue at 40% and 6 without", "can feel which block", "one patient on one day"):
        expect(answer).to_contain_text(words)
    expect(page.locator("[data-chart=cue_effect] .panel")).to_have_count(6)

    # The motor's pin itself, on the board's clock, against the order that the board was given.
    switched_on_s = pulses[pulses[:, 1] > 0, 0]
    for block, kind in enumerate(order):
        from_s = told_s["trial"] + 15 + 20 * block
        before = pulses[pulses[:, 0] <= from_s + 0.1, 1][-1]
        count = np.sum((switched_on_s > from_s + 0.1) & (switched_on_s < from_s + 20))
        assert count > 8 if kind == "1" else (count, before) == (0, 0)

    press(page, "Correct pain scores")
    expect(page.get_by_label("Block 1", exact=True)).to_have_value(str(6 - 3 * int(order[0])))
    page.get_by_label("Block 2", exact=True).fill(str(5 - 3 * int(order[1])))
    with page.expect_response(lambda response: response.request.method == "PATCH") as corrected:
        page.keyboard.press("Enter")
    assert corrected.value.json()["options"]["block_pain"] == {"2": 5 - 3 * int(order[1])}
    expect(page.get_by_role("dialog")).to_be_hidden()

    press(page.locator("#session-pain"), "5")
    expect(page.locator("#session-pain [aria-pressed=true]")).to_have_text("5")
    report = downloaded(page, "Session PDF").path()
    if shutil.which("pdftotext"):
        text = subprocess.run(["pdftotext", report, "-"], capture_output=True, text=True, check=True).stdout
        assert "With the cue on, pain was lower" in text and "pain 5 of 10" in text

    page.goto(f"/patients/{patient}")
    expect(page.locator("#cue-trial")).to_contain_text("pain was lower")
    page.locator("#pain-now").click()
    press(page.locator("#pain"), "2")
    expect(page.locator("#pain")).to_contain_text("3 points lower, much better")
    settled(page)
