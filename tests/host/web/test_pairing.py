"""Finding and pairing by the real ways: a serial port, and bleak over bumble's virtual radio."""

from types import SimpleNamespace

import pytest

from gaithost.devices import ble
from gaithost.devices.connect import connect
from gaithost.devices.flashing import build
from gaithost.devices.flashing.targets import target_named
from gaithost.devices.pairing import pair_by_cable
from gaithost.records.boards import Keys
from tests.support.clinic import finished, make_site, ok, use_quick_hashes
from tests.support.hardware.air import Air
from tests.support.hardware.board import BOARD_ID, VirtualBoard, wait_until


@pytest.fixture
def site(tmp_path, monkeypatch):
    use_quick_hashes(monkeypatch)
    made = make_site(tmp_path)
    yield made
    made.jobs.close()
    made.database.close()


@pytest.fixture
def board(tmp_path, monkeypatch):
    air = Air()
    air.plug_into_bleak(monkeypatch)
    monkeypatch.setattr(ble, "SCAN_S", 0.3)
    board = VirtualBoard(tmp_path, file_system="folder", radio=air)
    for path, content in build.files_for(target_named("esp32-s3"), "ankle", {}).items():
        (board.flash / path).parent.mkdir(parents=True, exist_ok=True)
        (board.flash / path).write_bytes(content)
    with board:
        wait_until(lambda: air.scan_response)
        yield board
    air.close()


def test_ble_and_cable_find_and_pair_the_same_device(client, board, monkeypatch):
    plugged = []
    monkeypatch.setattr("gaithost.devices.ports.comports", lambda: plugged)
    with connect(board.port) as another_laptop:
        code = pair_by_cable(another_laptop, Keys())

    [heard] = wait_until(lambda: ok(client.post("/api/devices/find"))["boards"])
    assert (heard["via"], heard["needs_code"], heard["device_id"]) == ("bluetooth", True, None)
    assert client.post("/api/devices/pair", json={"address": heard["address"], "code": "?"}).status_code == 422
    device = ok(client.post("/api/devices/pair", json={"address": heard["address"], "code": code}))
    assert device["board_id"] == BOARD_ID
    assert finished(client, client.post(f"/api/devices/{device['id']}/download"))["result"]["problems"] == []

    plugged.append(SimpleNamespace(device=board.port, description="Board", vid=0x303A))
    cable = ok(client.post("/api/devices/find"))["boards"][0]
    assert (cable["via"], cable["needs_code"]) == ("usb", False)
    assert ok(client.post("/api/devices/pair", json={"address": cable["address"]}))["id"] == device["id"]
