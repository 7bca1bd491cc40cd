import json
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gaitcore import frames
from gaithost.devices.client import Client, Refused
from gaithost.devices.connect import connect_over
from gaithost.devices.exchange import NoAnswer
from gaithost.errors import DeviceError, UsageError
from gaithost.simulation import ankle
from gaithost.simulation.board import SimulatedBoard
from gaithost.simulation.memory_link import LaptopEnd
from tests.support.boards import Bench

WALK = ankle.generate(12, rate_hz=50)
BENCH = Bench(WALK).run().run(3)
COMMANDS = [
    "hello",
    "read",
    "checksum",
    "clock",
    "set",
    "calibrate",
    "record",
    "sessions",
    "saved",
    "pair",
    "stream",
    "x",
]
ARGUMENTS = ["session", "offset", "length", "unix_ms", "utc_offset_min", "settings", "action", "seconds", "after", "on"]
values = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5) | st.just({"leg": []})


def reply_to(frame):
    BENCH.wire.sent.clear()
    BENCH.wire.connection += 1
    BENCH.wire.requests.append(frame)
    BENCH.run(0.05)
    return b"".join(frames.decode(sent)[3][1:] for sent in BENCH.wire.sent)


@given(
    st.lists(
        st.tuples(st.sampled_from(COMMANDS), st.dictionaries(st.sampled_from(ARGUMENTS), values, max_size=4)),
        min_size=8,
        max_size=12,
    )
)
@settings(max_examples=15)
def test_the_board_answers_any_request_and_carries_on(requests):
    for command, arguments in requests:
        assert reply_to(frames.encode(frames.REQUEST, 1, json.dumps({"command": command, **arguments}).encode()))


@given(st.binary())
def test_the_board_ignores_noise_and_refuses_nonsense(noise):
    assert reply_to(noise) == b""
    assert "error" in json.loads(reply_to(frames.encode(frames.REQUEST, 1, noise)))


def test_a_command_whose_reply_was_lost_does_not_run_twice():
    bench, lost = Bench(WALK).run(), []
    with bench.client() as client:
        client.sessions(close=True)
        bench.wire.spoil = lambda frame: frame if lost or b"erase" in frame else lost.append(frame)
        client.erase_session(1, force=True)
        assert lost and client.sessions() == []


def test_a_long_list_of_sessions_comes_whole():
    bench = Bench(WALK)
    bench.board.storage.files.update({f"sessions/{number:06d}.log": bytearray(number) for number in range(1, 51)})
    with Bench(WALK, bench.board.storage).client() as client:
        assert [(each.number, each.size_bytes) for each in client.sessions()] == [(n, n) for n in range(1, 51)]


def test_threads_can_share_a_client():
    with SimulatedBoard(WALK) as board, connect_over(board.connect()) as client, ThreadPoolExecutor(4) as pool:
        levels = random.Random(0).sample(range(100), 40)
        assert list(pool.map(lambda level: client.configure(vibration_pct=level)["vibration_pct"], levels)) == levels


def test_refusals_say_what_would_work():
    with Bench(WALK).client() as client:
        with pytest.raises(Refused, match="needs none"):
            client.calibrate("zero")
        with pytest.raises(UsageError, match="too much"):
            client.configure(leg="left" * 50)
        with pytest.raises(UsageError, match="finite"):
            client.record(float("nan"))


def test_the_pairing_code_is_given_over_the_cable_only():
    with SimulatedBoard(WALK) as board, Client(board.connect()) as client:
        board.hardware.links[0].wired = False
        with pytest.raises(Refused, match="cable"):
            client.request("pair", code="")


def test_a_restart_is_acknowledged_first_and_loses_no_step():
    bench = Bench(WALK).run()
    with bench.client() as client:
        client.restart()
    assert bench.board.resets == 0 and bench.run(3).board.resets == 1
    assert "sessions/000001.log" in bench.board.storage.files


def test_silence_a_repl_and_a_newer_protocol_are_told_apart():
    with pytest.raises(NoAnswer, match="check the port"):
        Client(LaptopEnd(lambda: None), timeout_s=0.05)

    repl = LaptopEnd(lambda: repl.incoming.put(repl.outgoing.pop()))
    with pytest.raises(DeviceError, match="not running the gaithost firmware"):
        Client(repl, timeout_s=1)

    newer = LaptopEnd(lambda: newer.incoming.put(bytes.fromhex("26000040e381c3")))
    with pytest.raises(DeviceError, match="version 2 of the protocol"):
        Client(newer)
