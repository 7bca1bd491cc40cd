import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitcore import log
from gaithost.errors import InputError
from gaithost.readers import read
from gaithost.readers.board_blocks import blocks_in
from gaithost.readers.board_log import header_of, parse_board_log
from gaithost.simulation import ankle
from tests.support.boards import Bench, log_under_cpython

STORED = Path(__file__).parents[2] / "stored" / "ankle-format-1.gaitlog"
WALK = ankle.generate(30, rate_hz=50)
RAW = log_under_cpython(WALK)
WHOLE = parse_board_log(RAW)


def assert_nothing_wrong(data):
    try:
        found = parse_board_log(data)
    except InputError:
        return None
    rows = np.searchsorted(WHOLE.time_s, found.time_s)
    np.testing.assert_array_equal(WHOLE.time_s[rows], found.time_s)
    for name, values in found.channels.items():
        np.testing.assert_array_equal(values, WHOLE.channels[name][rows])
    assert set(found.board.events) <= set(WHOLE.board.events)
    assert set(found.board.motor) <= set(WHOLE.board.motor)
    return found


def test_samples_come_back_to_the_sensors_resolution():
    np.testing.assert_allclose(WHOLE.time_s, WALK.time_s, atol=1e-9)
    for name, values in WALK.channels.items():
        np.testing.assert_allclose(WHOLE.channels[name], values, atol=0.0501 if "gyro" in name else 0.000501)


def test_channels_that_a_played_recording_lacks_stay_absent():
    found = parse_board_log(log_under_cpython(replace(WALK, channels={"gyro_y_dps": WALK.channels["gyro_y_dps"]})))
    assert list(found.channels) == ["gyro_y_dps"] and len(found.board.events.times("HS")) > 15


@given(st.integers(0, len(RAW) - 1))
def test_a_truncated_log_gives_a_true_part_and_says_so(length):
    if found := assert_nothing_wrong(RAW[:length]):
        assert "stops short" in found.warnings[-1]


@given(st.lists(st.tuples(st.integers(0, len(RAW) - 1), st.integers(0, 40), st.binary(max_size=40)), max_size=4))
def test_a_corrupted_log_gives_only_true_data(splices):
    data = RAW
    for at, length, noise in splices:
        data = data[:at] + noise + data[at + length :]
    assert_nothing_wrong(data)


def test_a_damaged_block_of_steps_is_a_gap_that_covers_the_lost_steps():
    [data] = Bench(ankle.generate(90, rate_hz=50)).run().logs()
    at = next(block for block in blocks_in(data) if block.table == log.FIRST_INSTRUMENT_TABLE).end - 10
    whole, found = parse_board_log(data), parse_board_log(data[:at] + b"??" + data[at + 2 :])
    [(start_s, end_s)] = found.board.gaps
    lost_s = sorted(time_s for time_s, *_ in set(whole.board.events) - set(found.board.events))
    assert start_s <= lost_s[0] < start_s + 4 and end_s - 2.5 < lost_s[-1] <= end_s
    assert any("damaged in one place" in warning for warning in found.warnings)


def test_a_damaged_header_is_made_good_by_its_copy():
    assert len(parse_board_log(RAW[:30] + b"?" + RAW[31:]).time_s) == len(WHOLE.time_s)


def test_blank_flash_after_the_end_is_no_damage():
    assert parse_board_log(RAW + b"\xff" * 3000).warnings == WHOLE.warnings


def with_header(**changes):
    header = json.dumps({**header_of(RAW), **changes}).encode()
    return RAW[:8] + b"".join(log.block(log.HEADER, 0, len(header), [header])) + RAW[8:]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"time_s,gyro_y_dps\n", "not a board log"),
        (b"GAITLOG\x02" + RAW[8:], "format 2"),
        (RAW[:100], "damaged or missing"),
        (with_header(channels=[["gyro_x_dps", 10]] * 11), "header describes"),
        (with_header(settings=[]), "header describes"),
        (with_header(unix_ms=1e30), "header describes"),
    ],
    ids=["foreign", "newer", "no header", "other channels", "odd settings", "odd time"],
)
def test_an_unreadable_log_names_the_cause(data, message):
    with pytest.raises(InputError, match=message):
        parse_board_log(data)


def test_a_log_of_format_1_opens_for_ever():
    found = read(STORED)
    assert (found.instrument, found.leg, found.simulated, found.warnings) == ("ankle", "left", True, ())
    assert found.started_at.isoformat() == "2026-03-02T09:30:00.020000+01:00"
    assert (len(found.time_s), found.duration_s) == (699, 13.96)
    assert [values[300] for values in found.channels.values()] == [-0.1, 36.5, 0.4, 0.005, -0.001, 1.002]
    assert list(found.board.events)[:3] == [(3.34, "left", "MS"), (3.52, "left", "HS"), (4.2, "left", "TO")]
    assert (len(found.board.events), len(found.board.motor), found.board.motor[0]) == (26, 9, (3.52, 4.2))
