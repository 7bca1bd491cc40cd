import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaithost.devices.swalker import SWalkerParser, SWalkerSample

GOOD = b"#SW=21.5,-3.25,17,0"
SAMPLE = SWalkerSample(left_hip_deg=17, right_hip_deg=-3.25, load_kg=21.5)


def test_the_right_hip_comes_first_and_a_message_does_not_wait_for_the_next():
    assert SWalkerParser().feed(GOOD) == [SAMPLE]
    assert SAMPLE.support_pct(86) == 25


@given(st.sampled_from([b"", b"\n", b"\r\n"]), st.integers(1, 50), st.integers(1, len(GOOD)))
def test_any_line_end_piece_size_and_starting_point(line_end, size, start):
    stream, parser = ((GOOD + line_end) * 6)[start:], SWalkerParser()
    samples = [sample for at in range(0, len(stream), size) for sample in parser.feed(stream[at : at + size])]
    assert (samples, parser.damaged) == ([SAMPLE] * 5, 0)


@pytest.mark.parametrize(
    "bad", [b"#SW=1,2", b"#SW=1,2,3\n", b"#SW=1,x,3,0", b"#SW=nan,2,3,0", b"#SW=1,2,9999,0", b"#\xff\xfe", b"#1,2,3,4"]
)
def test_a_damaged_message_is_counted_and_costs_no_other(bad):
    parser = SWalkerParser()
    assert (parser.feed(GOOD + bad + GOOD), parser.damaged) == ([SAMPLE] * 2, 1)


def test_a_message_that_never_ends_is_given_up():
    parser = SWalkerParser()
    assert parser.feed(b"#" + b"7" * 5000) == []
    assert parser.damaged == 1
    assert parser.feed(GOOD) == [SAMPLE]
