"""The real bleak client, over bumble's virtual radio, against the flashed firmware in real MicroPython."""

import itertools
import json
import re
import time

import pytest
from bleak import BleakClient
from bleak.exc import BleakError
from typer.testing import CliRunner

from gaitcore import frames
from gaitcore.radio import gatt, handshake
from gaithost.cli import build_app
from gaithost.devices import ble, radio
from gaithost.devices.ble_stream import BleStream
from gaithost.devices.client import Client, Refused
from gaithost.devices.connect import connect, reconnector
from gaithost.devices.download import download, download_resuming
from gaithost.devices.flashing import build
from gaithost.devices.flashing.targets import target_named
from gaithost.devices.keys import FileKeys
from gaithost.devices.link import LinkLost
from gaithost.devices.live import LiveStream, Samples
from gaithost.devices.pairing import pair_by_cable, pair_by_code
from gaithost.errors import DeviceError
from gaithost.simulation import ankle
from gaithost.simulation.board import SimulatedBoard
from tests.support.hardware.air import Air, ClientBackend
from tests.support.hardware.board import BOARD_ID, VirtualBoard, wait_until

BATTERY_LEVEL = "00002a19-0000-1000-8000-00805f9b34fb"


@pytest.fixture(scope="module")
def firmware_files():
    return build.files_for(target_named("esp32-s3"), "ankle", {})


@pytest.fixture
def walk_s():
    return 3


@pytest.fixture
def session(walk_s, tmp_path):
    with SimulatedBoard(ankle.generate(walk_s, seed=1), raw=True) as board, Client(board.connect()) as client:
        return max((each.path.read_bytes() for each in download(client, tmp_path / "log")), key=len)


@pytest.fixture
def air(monkeypatch):
    air = Air(enomem_every=9)
    air.plug_into_bleak(monkeypatch)
    monkeypatch.setattr("gaithost.devices.ports.comports", list)
    monkeypatch.setattr(ble, "SCAN_S", 0.3)
    yield air
    air.close()


@pytest.fixture
def board(air, firmware_files, session, tmp_path):
    board = VirtualBoard(tmp_path, file_system="folder", radio=air)
    put_on(board, firmware_files | {"sessions/000001.log": session})
    with board:
        wait_until(lambda: air.scan_response)
        yield board


@pytest.fixture
def code(board, tmp_path):
    """The code on the label, which another laptop gave the board."""
    with connect(board.port) as client:
        return pair_by_cable(client, FileKeys(tmp_path / "other-laptop"))


@pytest.fixture
def paired(code):
    FileKeys().put(BOARD_ID, code)


def put_on(board, files):
    for path, content in files.items():
        (board.flash / path).parent.mkdir(parents=True, exist_ok=True)
        (board.flash / path).write_bytes(content)


def device(*arguments, typed=None):
    done = CliRunner().invoke(build_app("device"), ["device", *map(str, arguments)], typed, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def open_stream():
    return BleStream(ble.find(BOARD_ID)[0].device, "the board")


def vibration_pct(board):
    with connect(board.port) as client:
        return client.status()["settings"]["vibration_pct"]


@pytest.mark.parametrize(("mtu", "walk_s"), [(23, 10), (247, 25)])
def test_ble_pairs_and_downloads_byte_for_byte_over_a_bad_radio(air, code, session, mtu, tmp_path):
    air.reset(mtu=mtu, drop_share=0.3, cut_after_bytes=len(session) // 2)
    assert pair_by_code(code, BOARD_ID) == BOARD_ID
    first, *logged_meanwhile = download_resuming(reconnector(board_id=BOARD_ID), tmp_path / "out")

    assert first.path.read_bytes() == session
    assert air.connections == 3
    assert air.dropped > len(air.notified) / 4
    assert air.refused > 10
    assert max(map(len, air.notified)) == mtu - 3
    others_bytes = 1.25 * sum(each.size_bytes for each in logged_meanwhile)  # With their packets' headers.
    assert sum(map(len, air.notified)) - others_bytes < 1.5 * len(session), "it started again instead of resuming"


@pytest.mark.parametrize(("drop_share", "walk_s"), [(0, 25), (0.3, 25)])
def test_ble_payload_is_most_of_what_is_notified(air, paired, drop_share, tmp_path):
    air.reset(mtu=247, drop_share=drop_share)
    with connect(board_id=BOARD_ID) as client:
        payload_bytes = sum(each.size_bytes for each in download(client, tmp_path / "out"))
    assert payload_bytes >= 0.85 * sum(map(len, air.notified))


def test_ble_commands_as_a_therapist_types_them(board, code, session, tmp_path):
    listed = json.loads(wait_until(lambda: device("list", "--json")))
    assert (listed["id"], listed["instrument"], listed["paired"]) == (BOARD_ID, "ankle", False)
    assert f"Paired with board {BOARD_ID}" in device("pair", "--id", BOARD_ID, typed=code.lower().replace("-", " "))
    assert re.search(rf"{BOARD_ID} +ankle .*dBm +paired", wait_until(lambda: device("list")))

    device("set", "--id", BOARD_ID, "--vibration", 35)
    status = json.loads(device("status", "--id", BOARD_ID, "--json"))
    assert (status["settings"]["vibration_pct"], status["battery_pct"]) == (35, 70)
    device("record", "--id", BOARD_ID, "--seconds", 0.5, "--out", tmp_path / "out")
    on_board = {path.read_bytes() for path in (board.flash / "sessions").iterdir()}
    saved = {path.read_bytes() for path in (tmp_path / "out").glob("*.gaitlog")}
    assert {session} < saved <= on_board


def test_ble_live_stream_loses_no_sample_to_dropped_notifications(air, paired):
    air.reset(mtu=23, drop_share=0.3)
    blocks = []
    with connect(board_id=BOARD_ID) as client, LiveStream(client) as stream:
        deadline_s = time.monotonic() + 60
        while sum(len(block.time_s) for block in blocks) < 140:
            assert time.monotonic() < deadline_s
            if isinstance(message := stream.read(1), Samples):
                blocks.append(message)
    assert sum(block.lost for block in blocks) == 0
    assert max(block.channels["gyro_y_dps"].max() for block in blocks) == pytest.approx(300, abs=3)


def test_ble_battery_service_needs_no_pairing(board):
    async def read(found):
        async with BleakClient(found) as client:
            return await client.read_gatt_char(BATTERY_LEVEL)

    assert radio.run(read(ble.find(BOARD_ID)[0].device), 60) == bytes([70])


def test_ble_without_pairing_gets_no_session_and_no_command_through(air, board, code):
    with pytest.raises(DeviceError, match=f"not paired with board {BOARD_ID}: run `gaithost device pair`"):
        connect(board_id=BOARD_ID)

    before = vibration_pct(board)
    requests = [
        b'{"command":"read","session":1,"offset":0,"length":999}',
        b'{"command":"set","settings":{"vibration_pct":7}}',
    ]
    hello = bytes([handshake.VERSION]) + bytes(handshake.NONCE_BYTES)
    for opening, refusal in (([], handshake.OTHER_VERSION), ([hello], handshake.WRONG_CODE)):
        stream = open_stream()
        for message in opening + [frames.encode(frames.REQUEST, 1, request) for request in requests]:
            stream.send(message)
        answers = [stream.receive(60) for _ in range(len(opening) + 1)]
        assert answers[-1][0] == refusal
        assert vibration_pct(board) == before
        assert stream.receive(0) is None
        stream.close()
    assert sum(map(len, air.notified)) < 100


def test_ble_command_that_was_overheard_is_unreadable_and_works_only_once(air, board, paired):
    with connect(board_id=BOARD_ID) as client:
        start = len(air.written)
        client.configure(vibration_pct=7)
        overheard = [value for uuid, value in air.written if uuid == gatt.TO_BOARD]
        command = b"".join(value for uuid, value in air.written[start:] if uuid == gatt.TO_BOARD)
        client.configure(vibration_pct=90)
        assert b"vibration" not in b"".join(overheard + air.notified)

        air.write_as_the_laptop(gatt.TO_BOARD, command)
        wait_until(lambda: air.connection is None)
        with pytest.raises(LinkLost):
            client.status()

    stream = open_stream()
    air.write_as_the_laptop(gatt.TO_BOARD, b"".join(overheard))
    assert [stream.receive(60)[0] for _ in range(2)] == [handshake.CHALLENGE, handshake.WRONG_CODE]
    stream.close()
    assert vibration_pct(board) == 90


def test_ble_wrong_code_is_refused_and_not_kept(code):
    with pytest.raises(DeviceError, match="pairing code is wrong"):
        pair_by_code("0000-0000-0000-0000", BOARD_ID)
    assert FileKeys().get(BOARD_ID) is None


def test_ble_new_code_comes_only_by_cable_and_shuts_other_laptops_out(air, board, paired, tmp_path):
    with connect(board_id=BOARD_ID) as over_the_air:
        with pytest.raises(Refused, match="USB cable only"):
            pair_by_cable(over_the_air, new_code=True)
        with connect(board.port) as by_cable:
            pair_by_cable(by_cable, FileKeys(tmp_path / "other-laptop"), new_code=True)
        wait_until(lambda: air.connection is None)
    with pytest.raises(DeviceError, match="pairing code is wrong"):
        connect(board_id=BOARD_ID)


def test_ble_board_with_no_code_lets_nobody_in(board):
    with pytest.raises(DeviceError, match="no pairing code yet"):
        pair_by_code("0000-0000-0000-0000", BOARD_ID)


def test_ble_is_left_off_where_it_would_take_the_memory_that_the_log_needs(air, firmware_files, tmp_path):
    board = VirtualBoard(tmp_path, file_system="folder", radio=air, heap="232K")
    put_on(board, firmware_files)
    with board, connect(board.port) as client:
        client.record(0.5)
        wait_until(lambda: not client.status()["recording"])
        [warning] = client.status()["warnings"]
        assert "Bluetooth did not start (too little memory)" in warning
        assert download(client, tmp_path / "out")


def test_ble_with_no_board_in_range(air, monkeypatch):
    monkeypatch.setattr(ble, "SEARCH_S", 0.1)
    with pytest.raises(DeviceError, match="No board is in Bluetooth range: switch it on"):
        connect()
    with pytest.raises(DeviceError, match="Board abc is not in Bluetooth range"):
        connect(board_id="ABC")


def test_ble_write_that_the_board_has_no_buffer_for_is_tried_again(air, paired, monkeypatch):
    write, tries = ClientBackend.write_gatt_char, itertools.count()

    async def refuse_some(client, characteristic, data, response):
        if response and next(tries) % 3 == 0:
            raise BleakError("ATT error 0x11: insufficient resources")
        await write(client, characteristic, data, response)

    monkeypatch.setattr(ClientBackend, "write_gatt_char", refuse_some)
    with connect(board_id=BOARD_ID) as client:
        assert client.configure(vibration_pct=7)["vibration_pct"] == 7
    assert air.connections == 1 and next(tries) > 6
