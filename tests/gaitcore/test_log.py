from array import array

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from gaitcore.log import RowBuffer, SampleBuffer, block
from gaithost.readers.board_blocks import Table, blocks_in, decode_rows, decode_samples

TABLE = Table("any", (("a", 1), ("b", 1), ("c", 1)))


def taken(buffer):
    return buffer.first_ms, b"".join(buffer.take())


@given(st.lists(st.lists(st.integers(-(2**27), 2**27), min_size=4, max_size=4), max_size=60))
def test_rows_round_trip(rows):
    buffer, blocks = RowBuffer(3, 64), []
    for time_ms, *values in rows:
        if not buffer.has_room():
            blocks.append(taken(buffer))
        buffer.add(time_ms, array("i", values))
    time_ms, counts = decode_rows(TABLE, [*blocks, taken(buffer)])
    assert np.column_stack([time_ms, counts]).tolist() == rows


@given(st.lists(st.tuples(st.integers(0, 50_000), *[st.integers(-32767, 32767)] * 3), max_size=200))
def test_samples_round_trip(rows):
    buffer, blocks, times_ms = SampleBuffer(3, 1000), [], np.cumsum([row[0] for row in rows]).tolist()
    for time_ms, (_, *values) in zip(times_ms, rows, strict=True):
        while not buffer.add(time_ms, array("h", [*values, 0])):
            blocks.append(taken(buffer))
    time_ms, channels = decode_samples(TABLE, [*blocks, taken(buffer)])
    assert time_ms.tolist() == times_ms
    assert list(zip(*channels.values(), strict=True)) == [row[1:] for row in rows]


@given(st.lists(st.tuples(st.integers(0, 255), st.integers(-1000, 2**30), st.binary(), st.binary(max_size=9))))
def test_blocks_are_found_among_noise(parts):
    data = b"".join(noise + b"".join(block(table, ms, len(load), [load])) for table, ms, load, noise in parts)
    found = [(each.table, each.time_ms, each.payload, each.after_damage) for each in blocks_in(data)]
    assert found == [(table, ms, load, bool(noise)) for table, ms, load, noise in parts]
