"""The board's side of the handshake, on a clock that the test turns."""

import sys
from importlib import import_module
from types import SimpleNamespace

import pytest

from gaitcore.radio import handshake
from gaitcore.radio.delivery import Receiver
from gaitcore.radio.records import with_length
from gaithost.devices.ble_link import AesCbc

CODE = "0123-4567-89AB-CDEF"


@pytest.fixture
def board_side(monkeypatch):
    monkeypatch.setitem(sys.modules, "cryptolib", SimpleNamespace(aes=lambda key, _, vector: AesCbc(key, vector)))
    return import_module("firmware.protocol.ble_peer")


class Connection:
    def __init__(self, board_side):
        self.receiver, self.heard = Receiver(), bytearray()
        self.peer = board_side.Peer("aa", SimpleNamespace(code=CODE), self._notified)

    def _notified(self, packet):
        self.heard += self.receiver.take(bytes(packet))
        return True

    def say(self, message):
        self.heard.clear()
        self.peer.take_write(with_length(message))
        assert [self.peer.poll(244, 0) for _ in range(2)] == [None, None]
        return bytes(self.heard[2:])

    def try_code(self, code):
        answer = self.say(bytes([handshake.VERSION]) + bytes(16))
        if answer[0] != handshake.CHALLENGE:
            return answer
        secrets = handshake.Secrets(code, "aa", bytes(16), answer[1:17])
        self.cipher = secrets.cipher(handshake.LAPTOP, AesCbc)
        return self.say(secrets.proof(handshake.LAPTOP))

    def deliver(self, frame, after_ms):
        self.peer.take_receipt(self.receiver.receipt())
        if frame is not None:
            self.peer.take_write(with_length(self.cipher.seal(frame)))
        return self.peer.poll(244, after_ms)


def test_ble_wrong_codes_do_not_keep_the_right_one_out(board_side):
    for _ in range(3):
        assert Connection(board_side).try_code("wrong") == bytes([handshake.WRONG_CODE, 0])
    assert Connection(board_side).try_code(CODE)[0] == handshake.ACCEPTED


def test_ble_stranger_cannot_make_the_board_hold_a_long_message(board_side):
    peer = Connection(board_side).peer
    peer.take_write(with_length(bytes(1000))[:244])
    peer.poll(244, 0)
    assert peer.unwanted()


def test_ble_connection_gets_one_try(board_side):
    connection = Connection(board_side)
    connection.try_code("wrong")
    assert connection.say(bytes([handshake.VERSION]) + bytes(16)) == b""
    assert connection.peer.send(b"secret")
    assert connection.say(b"") == b""


@pytest.mark.parametrize(("proves", "sends_receipts", "stays"), [(0, 1, False), (1, 0, False), (1, 1, True)])
def test_ble_place_is_kept_only_by_a_paired_laptop_that_is_alive(board_side, proves, sends_receipts, stays):
    connection = Connection(board_side)
    if proves:
        connection.try_code(CODE)
    for _ in range(8):
        connection.peer.poll(244, 5000)
        if sends_receipts:
            connection.peer.take_receipt(connection.receiver.receipt())
    assert connection.peer.unwanted() != stays


def test_ble_writes_are_not_joined_beyond_the_limit(board_side):
    peer = Connection(board_side).peer
    for _ in range(32):
        peer.take_write(bytes(244))
    assert peer.unwanted() and peer._splitter.held_bytes() <= 1024


@pytest.mark.parametrize(
    ("held_back", "every_ms", "command"),
    [(b"", 4000, b"erase"), (None, 4000, None), (b"", 20_000, None)],
    ids=["a laptop that idles", "forged receipts", "keep-alives that were saved up"],
)
def test_ble_command_cannot_be_delivered_minutes_late(board_side, held_back, every_ms, command):
    connection = Connection(board_side)
    connection.try_code(CODE)
    connection.deliver(b"", 0)
    for _ in range(120_000 // every_ms):
        assert connection.deliver(held_back, every_ms) is None
    assert connection.deliver(b"erase", 0) == command
