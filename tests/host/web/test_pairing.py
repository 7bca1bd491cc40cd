"""Finding and pairing by the real ways: a serial port, and bleak over bumble's virtual radio."""

from types import SimpleNamespace

import pytest

from gaithost.clinic.equipment.boards import Keys
from gaithost.devices.connect import connect
from gaithost.devices.pairing import pair_by_cable
from tests.support.clinic import finished, make_site, ok, use_quick_hashes
from tests.support.hardware.board import BOARD_ID, wait_until
from tests.support.hardware.radio_board import on_the_air


@pytest.fixture
def site(tmp_path, monkeypatch):
    use_quick_hashes(monkeypatch)
    made = make_site(tmp_path)
    yield made
    made.jobs.close()
    made.database.close()


@pytest.fixture
def board(tmp_path, monkeypatch):
    with on_the_air(tmp_path, monkeypatch) as (_, board):
        yield board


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
