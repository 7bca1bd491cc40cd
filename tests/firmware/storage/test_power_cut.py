"""Real littlefs and FAT under real MicroPython. Each flash operation is cut twice: halfway, and just after it."""

import json

import pytest

from gaithost.readers.board_log import parse_board_log
from gaithost.simulation import ankle
from tests.support.boards import ON_BOARD, encoded_readings
from tests.support.micropython import run_micropython

MOST_LOST_S = 30
FILE_SYSTEMS = ["littlefs", "fat", "fat-512"]


@pytest.fixture
def cut(tmp_path):
    (tmp_path / "readings").write_bytes(encoded_readings(ankle.generate(80, rate_hz=50)))

    def cut_everywhere(file_system, scenario):
        printed = run_micropython(ON_BOARD / "power_cut.py", file_system, scenario, heap="16M", cwd=tmp_path)
        before, after, *cuts = map(json.loads, printed.splitlines())
        assert sorted(before["logs"]) == ["1", "2"]
        assert len(cuts) >= 2
        return before, after, cuts

    return cut_everywhere


def keeps(left, before):
    return "failed" not in left and before["logs"].items() <= left["logs"].items()


def test_power_cut_in_a_recording_loses_only_the_last_block(cut):
    before, after, cuts = cut("littlefs", "recording")
    raw, steps = (parse_board_log(bytes.fromhex(after["logs"][number])) for number in "34")
    assert len(raw.time_s) > 300 and len(steps.board.events) > 150

    for left in cuts:
        assert keeps(left, before) and left["settings"] == before["settings"]
        assert len(left["next"]) == 1 and left["next"][0] > max(map(int, left["logs"]))
        reached_s = 0.0
        for number, start_s in (("3", 0.0), ("4", raw.duration_s)):
            if written := left["logs"].get(number):
                assert after["logs"][number].startswith(written)
                reached_s = start_s + parse_board_log(bytes.fromhex(written)).duration_s
        assert left["at_s"] - reached_s < MOST_LOST_S


@pytest.mark.parametrize("file_system", FILE_SYSTEMS)
def test_power_cut_in_a_settings_change_leaves_the_old_or_the_new(cut, file_system):
    before, after, cuts = cut(file_system, "settings")
    assert before["settings"] == {"vibration_pct": 30, "leg": "left", "radio": "on_demand"}
    assert after["settings"] == {"vibration_pct": 60, "leg": "right", "radio": "on_demand"}
    for left in cuts:
        assert left["settings"] in (before["settings"], after["settings"])
        assert left["logs"] == before["logs"] and left["next"] == [3]


@pytest.mark.parametrize("file_system", FILE_SYSTEMS)
def test_power_cut_in_an_erase_leaves_the_session_whole_or_gone_and_its_number_used(cut, file_system):
    before, after, cuts = cut(file_system, "erase")
    assert after["logs"] == {"1": before["logs"]["1"]}
    for left in cuts:
        assert left["logs"] in (before["logs"], after["logs"])
        assert left["settings"] == before["settings"] and left["next"] == [3]


@pytest.mark.parametrize(("file_system", "most_lost_pages"), [("fat", 1), ("fat-512", 2)])
def test_power_cut_on_fat_takes_only_the_last_pages_of_the_present_session(cut, file_system, most_lost_pages):
    before, after, cuts = cut(file_system, "recording")
    steps = parse_board_log(bytes.fromhex(after["logs"]["4"]))
    assert len(steps.board.events) > 150 and not steps.board.gaps

    reached = dict.fromkeys("34", 0)
    for left in cuts:
        assert keeps(left, before) and left["settings"] == before["settings"]
        assert len(left["next"]) == 1 and left["next"][0] > max(map(int, left["logs"]))
        for number in "34":
            written, whole = bytes.fromhex(left["logs"].get(number, "")), bytes.fromhex(after["logs"][number])
            # Where two pages share a sector, the last can outlive the one before it, which then reads as blank.
            damaged = [at for at, byte in enumerate(written) if byte != whole[at]]
            assert all(written[at] == 0xFF for at in damaged) and (most_lost_pages > 1 or not damaged)
            reached[number] = max(reached[number], len(written))
            assert reached[number] - min(damaged, default=len(written)) <= most_lost_pages * 4096


def test_power_cut_harms_earlier_sessions_that_are_plain_files_on_fat(cut):
    before, _, cuts = cut("plain-fat", "recording")
    assert not all(keeps(left, before) for left in cuts)
