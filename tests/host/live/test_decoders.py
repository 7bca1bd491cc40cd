import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaithost.errors import UsageError
from gaithost.live.samples import merged
from gaithost.live.sources.csv_rows import CsvDecoder
from gaithost.live.sources.swalker import SWalkerDecoder

HEADER = b"time_s,left_force_n,right_force_n\n"


def rows(times_s):
    return b"".join(b"%.2f,%d,300\r\n" % (time_s, number) for number, time_s in enumerate(times_s))


@given(st.integers(1, 60))
def test_rows_are_the_same_however_the_bytes_are_cut(size):
    stream, decoder = b"\xef\xbb\xbf" + HEADER + rows(100 + np.arange(20) / 50), CsvDecoder("plates")
    pieces = (decoder.feed(stream[at : at + size], 0.0) for at in range(0, len(stream), size))
    samples = merged([piece for piece in pieces if piece])
    assert samples.time_s == pytest.approx(np.arange(20) / 50)
    assert samples.channels["left_force_n"].tolist() == list(range(20)) and decoder.damaged == 0


@given(st.binary(max_size=300))
def test_noise_on_the_line_costs_only_the_rows_that_it_hits(noise):
    decoder = CsvDecoder("plates")
    decoder.feed(HEADER + rows([0, 0.02]) + noise + b"\n", 0.0)
    assert decoder.feed(rows([3, 3.02, 3.04]), 3.0).time_s[-1] == pytest.approx(3.04)


def test_a_late_listener_waits_for_the_header_or_is_given_it():
    late = b"7.50,1,300\n" + rows([17.52, 17.54])
    waiting, told = CsvDecoder("plates"), CsvDecoder("plates", "time_s, left_force_n, right_force_n")
    assert waiting.feed(late, 0.0) is None and "no header" in waiting.advice
    assert len(waiting.feed(HEADER + rows([17.56]), 0.1).time_s) == 1
    assert told.feed(late, 0.0).time_s == pytest.approx([0, 0.02])


def test_units_are_converted_and_unknown_columns_and_empty_cells_are_borne():
    samples = CsvDecoder("plates").feed(b"counter,time_ms,left_force_kn,right_force_n\n1,0,0.5,\n2,20,inf,3\n", 0.0)
    assert samples.time_s.tolist() == [0, 0.02] and set(samples.channels) == {"left_force_n", "right_force_n"}
    np.testing.assert_array_equal(samples.channels["left_force_n"], [500, np.nan])


@pytest.mark.parametrize(
    "stream",
    [
        b'"time_s";"left_force_n";"right_force_n"\r0,00;1,5;NA\r0,02;2,5;3\r',
        b"time_s\tmode\tleft_force_n\tright_force_n\n0\twalk\t1.5\t\n0.02\twalk\t2.5\t3\n",
        b'time_s,left_force_n,right_force_n\n0,"1,5",#N/A\n"0,02","2,5",3\n',
        b"time_s left_force_n right_force_n\n0  1.5 -\n0.02  2.5 3\n",
        b"Plates 2\ntime_s, left_force_n, right_force_n,\n,1,1\n0, 1.5, nan,\n0.02, 2.5, 3\n",
    ],
)
def test_rows_may_be_spelt_in_other_ways(stream):
    samples = CsvDecoder("plates").feed(stream, 0.0)
    assert samples.time_s.tolist() == [0, 0.02] and samples.channels["left_force_n"].tolist() == [1.5, 2.5]
    np.testing.assert_array_equal(samples.channels["right_force_n"], [np.nan, 3])


def test_a_wild_time_is_dropped_and_a_clock_that_starts_again_is_followed():
    decoder = CsvDecoder("plates")
    first = decoder.feed(HEADER + rows([5, 5.02, 905.04, 5.06, 5.06]) + b"5.08,1\n", 0.0)
    assert first.time_s == pytest.approx([0, 0.02, 0.06]) and decoder.damaged == 3
    assert decoder.feed(rows([0, 0.02, 0.04]), 4.0).time_s == pytest.approx([4.06, 4.08])


def test_a_header_without_forces_says_what_is_needed():
    with pytest.raises(UsageError, match="left_force_n"):
        CsvDecoder("plates", "time_s,gyro_y_dps")
    decoder = CsvDecoder("plates")
    assert decoder.feed(b"time_s,gyro_y_dps\n0,1\n", 0.0) is None and "left_force_n" in decoder.advice


def test_swalker_messages_that_come_together_are_spread_over_the_time_since_the_last():
    decoder = SWalkerDecoder(weight_kg=80)
    first = decoder.feed(b"#a=20,5,-5,0\n", 50.0)
    burst = decoder.feed(b"#a=20,6,-6,0\n" * 3, 50.3)
    assert merged([first, burst]).time_s == pytest.approx([0, 0.1, 0.2, 0.3])
    assert (first.channels["left_hip_deg"], first.channels["support_pct"]) == ([-5], [25])
    assert np.diff([0.3, *decoder.feed(b"#a=20,6,-6,0\n" * 2, 50.3).time_s]).min() > 0
