import numpy as np
import pytest

from gaitcore import frames
from gaithost.devices.capture import Capture
from gaithost.devices.link import LinkLost
from gaithost.devices.live import BoardRestarted, LiveStream, Row, Samples
from gaithost.simulation import ankle
from tests.support.boards import Bench

WALK = ankle.generate(40, rate_hz=50)


def drain(source, bench):
    """All that the board has sent. A reply comes behind it, so once that is in, so is the rest."""
    bench.run(0.1)
    source.client.status()
    messages = []
    while (message := source.read(0)) or not source.client.exchange.live.empty():
        messages += [message] if message else []
    return messages


def follow(source, bench, seconds):
    messages = []
    for _ in range(seconds):
        source.client.request("stream", on=True)
        messages += drain(source, bench.run(0.9))
    return messages


def samples_in(messages, name="gyro_y_dps"):
    batches = [message for message in messages if isinstance(message, Samples)]
    time_s, values = (
        np.concatenate(each) for each in zip(*((b.time_s, b.channels[name]) for b in batches), strict=True)
    )
    return time_s, values, sum(batch.lost for batch in batches)


def times_of(messages, table, **values):
    rows = [message for message in messages if isinstance(message, Row) and message.table == table]
    return sorted(row.time_s for row in rows if values.items() <= row.values.items())


@pytest.mark.parametrize("frame_bytes", [20, 244])
def test_the_stream_carries_samples_events_and_the_motor_across_the_tick_wrap(frame_bytes):
    bench = Bench(WALK)
    bench.wire.frame_bytes = frame_bytes
    with bench.client() as client, LiveStream(client) as stream:
        messages = follow(stream, bench, 15)
    time_s, values, lost = samples_in(messages)
    assert lost == 0 and time_s[-1] > 14.9
    np.testing.assert_allclose(values, np.interp(time_s, WALK.time_s, WALK.channels["gyro_y_dps"]), atol=0.0501)
    logged = bench.recordings()[0].board
    assert times_of(messages, "events", event="HS") == pytest.approx(logged.events.times("HS").tolist())
    assert times_of(messages, "motor", on=1) == pytest.approx([on_s for on_s, _ in logged.motor])
    assert len(logged.motor) > 5


def test_lost_samples_are_counted_and_an_unread_stream_stops():
    bench = Bench(WALK)
    with bench.client() as client, LiveStream(client) as stream:
        messages = follow(stream, bench, 1)
        bench.wire.spoil = lambda frame: None
        bench.run(2)
        bench.wire.spoil = lambda frame: frame
        time_s, _, lost = samples_in(messages + follow(stream, bench, 1))
        assert 95 < lost == round((time_s[-1] - time_s[0]) * 50) + 1 - len(time_s)
        bench.run(11).wire.sent.clear()
        assert bench.run(1).wire.sent == []


def test_what_happened_while_the_link_was_down_comes_from_the_log():
    bench = Bench(WALK)
    with Capture(bench.client) as capture:
        messages = follow(capture, bench, 8)
        bench.wire.laptop.arrived.put(LinkLost("Out of range."))
        bench.wire.laptop = None
        bench.run(18)
        while capture.is_connected:
            capture.read(0.01)
        while not capture.is_connected:
            capture.read(0.01)
        messages += follow(capture, bench, 3)

    time_s, values, lost = samples_in(messages)
    assert lost == 0 and time_s[-1] > 28.9
    np.testing.assert_allclose(np.diff(time_s), 0.02, atol=1e-6)
    np.testing.assert_allclose(values, np.interp(time_s, WALK.time_s, WALK.channels["gyro_y_dps"]), atol=0.0501)
    undisturbed = Bench(WALK).run().recordings()[0].board.events.times("HS")
    assert [t for t in times_of(messages, "events", event="HS") if t < 28] == undisturbed[undisturbed < 28].tolist()
    assert not bench.controller.detection.recording


def test_with_no_room_for_raw_samples_a_hole_stays_a_hole():
    bench = Bench(WALK)
    bench.controller.sessions.free_bytes = 100_000
    with Capture(bench.client) as capture:
        messages = follow(capture, bench, 1)
        bench.wire.spoil = lambda frame: None if frame[0] & frames.KIND_MASK == frames.LIVE else frame
        bench.run(1).wire.spoil = lambda frame: frame
        assert not capture.is_logging and samples_in(messages + follow(capture, bench, 1))[2] > 45


def test_a_board_that_restarted_is_not_joined_on():
    bench = Bench(WALK)
    with Capture(bench.client) as capture, pytest.raises(BoardRestarted):
        bench.controller.boot_id = "other"
        bench.wire.laptop.arrived.put(LinkLost("Out of range."))
        while True:
            capture.read(0.01)
