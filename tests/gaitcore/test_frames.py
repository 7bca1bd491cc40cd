from hypothesis import given
from hypothesis import strategies as st

from gaitcore import frames
from gaitcore.ticks import TICKS_MAX, ticks_add, ticks_diff

parts = st.tuples(st.integers(0, 15), st.integers(0, 255), st.binary(max_size=300))


@given(parts)
def test_a_frame_round_trips_through_a_line_that_is_harmless_at_the_repl(part):
    line = frames.to_line(frames.encode(*part))
    assert line.startswith(b"#") and line.endswith(b"\r\n") and all(32 < byte < 127 for byte in line[:-2])
    assert frames.decode(frames.from_line(b">>> boot noise # more " + line)) == (frames.VERSION, *part)


@given(parts, st.integers(1, 255))
def test_no_cut_or_changed_byte_is_taken_for_a_frame(part, change):
    frame = frames.encode(*part)
    for at in range(len(frame)):
        assert frames.decode(frame[:at]) is None
        assert frames.decode(frame[:at] + bytes([frame[at] ^ change]) + frame[at + 1 :]) is None


@given(st.binary())
def test_noise_is_no_frame(noise):
    assert frames.decode(frames.from_line(b"#" + noise) or b"") is None


@given(st.sets(st.integers(0, 255)), st.integers(0, 256))
def test_a_bitmap_tells_which_pieces_are_absent(held, count):
    assert frames.absent_from(frames.to_bitmap(list(held)), count) == sorted(set(range(count)) - held)


def test_the_longest_request_fits_an_esp32s_input_buffer():
    assert len(frames.to_line(bytes(frames.MOST_REQUEST_BYTES))) < 256


def test_the_documented_frame_stays_as_it_is():
    assert (
        frames.to_line(frames.encode(frames.REQUEST, 7, b'{"command":"status"}'))
        == b"#EAd7ImNvbW1hbmQiOiJzdGF0dXMifT0QT0Q=\r\n"
    )


@given(st.integers(0, TICKS_MAX), st.integers(-(2**29), 2**29 - 1))
def test_tick_arithmetic_holds_across_the_wrap(tick, ms):
    assert ticks_add(tick, ms) == (tick + ms) % 2**30
    assert ticks_diff(ticks_add(tick, ms), tick) == ms
