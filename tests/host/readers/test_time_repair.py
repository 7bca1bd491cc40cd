"""A signal whose value is its true time shows where each sample was put."""

import numpy as np
import pytest

from gaithost.readers import read_bytes
from tests.support.files import text

TRUE_S = np.arange(2000) / 100
ROWS = np.arange(len(TRUE_S))


def changed(rows, values):
    stamps = TRUE_S.copy()
    stamps[rows] = values
    return stamps, TRUE_S


def reordered(rows):
    return TRUE_S[rows], TRUE_S[rows]


# The stamps, the true times, and how far a sample may be from its place.
FAULTS = {
    "repeated": (*changed(ROWS[10::10], TRUE_S[9:-1:10]), 1e-6),
    "zero": (*changed(ROWS[5::7], 0), 1e-6),
    "a run of zeros": (*changed(slice(500, 800), 0), 1e-6),
    "zero before unix time": (np.r_[0, 1.7e9 + TRUE_S[1:]], TRUE_S, 1e-4),
    "missing": (*changed(slice(500, 520), np.nan), 1e-6),
    "backward": (*changed(ROWS[300::170], TRUE_S[300::170] - 2), 1e-6),
    "slightly backward": (*changed(ROWS[300::170], TRUE_S[300::170] - 0.025), 0.021),
    "far ahead": (*changed([700, 1999], [9e5, 9e5]), 1e-6),
    "the last a little ahead": (*changed([1999], 199.9), 1e-6),
    "the last huge": (*changed([1999], 1e15), 1e-6),
    "the last two huge": (*changed(slice(1998, None), [1e9, 1e12]), 1e-6),
    "the first cut short": (np.r_[7e8, 1.7e9 + TRUE_S[1:]], TRUE_S, 1e-4),
    "a run set back": (*changed(slice(900, 950), TRUE_S[900:950] - 5), 1e-6),
    "clock started again": (*changed(slice(1200, None), TRUE_S[:800]), 1e-6),
    "clock started again between two old stamps": (*changed(slice(1000, None), TRUE_S[:1000] + 0.005), 1e-6),
    "rows swapped": (*reordered(np.r_[ROWS[:50], 51, 50, ROWS[52:]]), 1e-6),
    "rows written twice": (*reordered(np.repeat(ROWS, 2)), 1e-6),
    "a block sent again": (*reordered(np.r_[ROWS[:900], ROWS[700:]]), 1e-6),
    "whole seconds": (np.floor(TRUE_S), TRUE_S, 1e-6),
}


def recording_of(stamps, true_s):
    return read_bytes("a.csv", text([["time_s", "gyro_y_dps"], *zip(stamps, true_s, strict=True)]).encode())[0]


@pytest.mark.parametrize("fault", FAULTS)
def test_samples_go_back_to_their_place(fault):
    stamps, true_s, tolerance_s = FAULTS[fault]
    recording = recording_of(stamps, true_s)
    assert len(recording.time_s) >= len(TRUE_S) - 2
    np.testing.assert_allclose(recording.time_s, recording.channels["gyro_y_dps"], atol=tolerance_s)
    assert "time stamp(s) were repaired" in recording.warnings[0]


def test_samples_stamped_on_arrival_in_bursts_are_spread_evenly():
    recording = recording_of(ROWS // 8 * 0.08 + ROWS % 8 * 0.0002, TRUE_S)
    np.testing.assert_allclose(recording.time_s, TRUE_S, atol=1e-5)


def test_a_real_gap_survives_the_repair_of_other_stamps():
    kept = (TRUE_S < 5) | (TRUE_S > 9)
    recording = recording_of(changed([100, 1500], [0, 3])[0][kept], TRUE_S[kept])
    np.testing.assert_allclose(recording.time_s, TRUE_S[kept], atol=1e-6)


def test_milliseconds_under_the_name_of_seconds_are_converted_and_named():
    recording = recording_of(1000 * TRUE_S, TRUE_S)
    np.testing.assert_allclose(recording.time_s, TRUE_S, atol=1e-6)
    assert "milliseconds" in recording.warnings[0]


@pytest.mark.parametrize("extra", [{}, {"session_id": "7"}])
def test_a_stream_that_repeats_its_header_is_one_clean_recording(extra):
    header = ["time_s", "left_force_n", "right_force_n", *extra]
    rows = [[time_s, 1, 2, *extra.values()] for time_s in TRUE_S]
    (recording,) = read_bytes("a.csv", text([header, *rows[:900], header, *rows[900:]]).encode())
    assert (len(recording.time_s), recording.warnings) == (len(TRUE_S), ())


def test_a_clock_that_is_set_midway_leaves_a_gap_and_not_decades():
    recording = recording_of(np.where(TRUE_S < 10, TRUE_S, 1.7e9 + TRUE_S), TRUE_S)
    assert recording.duration_s == pytest.approx(80, abs=0.1) and "leaps" in recording.warnings[0]
