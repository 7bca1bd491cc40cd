"""Pairing and choosing a board, with no radio."""

import os
import stat
import sys
from types import SimpleNamespace

import pytest
from bleak.exc import BleakBluetoothNotAvailableError
from bleak.exc import BleakBluetoothNotAvailableReason as Reason

from gaitcore.radio import handshake
from gaithost.devices import ble
from gaithost.devices.ble_link import BleLink
from gaithost.devices.client import Client
from gaithost.devices.keys import FileKeys
from gaithost.devices.pairing import pair_by_cable, pair_by_code
from gaithost.errors import DeviceError, UsageError
from gaithost.simulation import ankle
from gaithost.simulation.board import SimulatedBoard
from tests.support.command import gaithost, gaithost_here

CODE = "0123-4567-89AB-CDEF"


def test_ble_code_by_cable_stays_until_it_is_replaced():
    with SimulatedBoard(ankle.generate(3)) as board, Client(board.connect()) as client:
        code = pair_by_cable(client)
        assert pair_by_cable(client) == code == FileKeys().get(client.identity.id)
        assert code != pair_by_cable(client, new_code=True) == FileKeys().get(client.identity.id)


def test_ble_keys_are_private_and_stay_in_their_folder(tmp_path):
    keys = FileKeys(tmp_path / "keys")
    keys.put("../odd", CODE)
    [file] = (tmp_path / "keys").iterdir()
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert (keys.get("../odd"), keys.get("other")) == (CODE, None)
    file.write_text('{"code": 5}')
    assert keys.get("../odd") is None
    with pytest.raises(DeviceError, match="cannot be saved"):
        FileKeys(file).put("abc", CODE)


def test_ble_chooses_the_only_paired_board_and_never_guesses(monkeypatch):
    monkeypatch.setattr(ble, "scan", lambda _: [ble.Nearby(name, "ankle", -50, None) for name in ("bb", "aa", "cc")])
    monkeypatch.setattr(ble, "link_to", lambda board, code: (board.id, code))
    with pytest.raises(UsageError, match="--id aa or bb or cc"):
        pair_by_code(CODE)
    FileKeys().put("aa", CODE)
    assert ble.open_ble() == ("aa", CODE)
    FileKeys().put("cc", CODE)
    with pytest.raises(UsageError, match=r"--id aa or cc\."):
        ble.open_ble()


def test_ble_board_that_cannot_prove_the_code_is_not_trusted():
    answers = [bytes([handshake.CHALLENGE]) + bytes(16) + b"aa", bytes([handshake.ACCEPTED]) + bytes(32)]
    stream = SimpleNamespace(
        send=lambda _: None, receive=lambda _: answers.pop(0), close=lambda: answers.append("shut")
    )
    with pytest.raises(DeviceError, match="cannot prove it"):
        BleLink(stream, "aa", CODE)
    assert answers == ["shut"]


@pytest.mark.parametrize(
    ("reason", "remedy"),
    [(Reason.NO_BLUETOOTH, "plug one in"), (Reason.POWERED_OFF, "switch it on"), (Reason.DENIED_BY_USER, "privacy")],
)
def test_ble_adapter_problems_name_their_remedy(monkeypatch, reason, remedy):
    def no_backend():
        raise BleakBluetoothNotAvailableError("", reason)

    monkeypatch.setattr("bleak.get_platform_scanner_backend_type", no_backend)
    with pytest.raises(DeviceError, match=remedy):
        ble.scan()


@pytest.mark.skipif(sys.platform != "linux", reason="only on Linux can the adapter be hidden from a process")
@pytest.mark.parametrize("arguments", [["status"], ["pair", "--code", CODE]])
def test_ble_with_no_bluetooth_service_is_one_sentence(tmp_path, arguments):
    without_bus = {**os.environ, "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={tmp_path / 'absent'}"}
    [line] = gaithost("device", *arguments, expect=1, env=without_bus).stderr.splitlines()
    assert "no working Bluetooth adapter" in line


@pytest.mark.parametrize(("arguments", "cause"), [(["--code", "12"], "16 letters"), (["--new-code"], "add --port")])
def test_ble_pair_called_wrongly(arguments, cause):
    assert cause in gaithost_here("device", "pair", *arguments, expect=2).stderr
