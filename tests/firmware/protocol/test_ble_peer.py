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
    def __init__(self, board_side, lockout):
        self.receiver, self.heard = Receiver(), bytearray()
        self.peer = board_side.Peer("aa", SimpleNamespace(code=CODE), lockout, self._notified)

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
        return self.say(handshake.Secrets(code, "aa", bytes(16), answer[1:17]).proof(handshake.LAPTOP))


def test_ble_wrong_codes_double_the_wait_even_for_the_right_one(board_side):
    lockout = board_side.Lockout()

    def attempt(code):
        return tuple(Connection(board_side, lockout).try_code(code)[:2])

    for wait_s in (1, 2, 4, 8, 16, 32, 60, 60):
        assert attempt("wrong") == (handshake.WRONG_CODE, wait_s)
        lockout.wait(1000 * wait_s - 1)
        assert attempt(CODE) == (handshake.WAIT, 1)
        lockout.wait(1)
    assert attempt(CODE)[0] == handshake.ACCEPTED
    assert attempt("wrong") == (handshake.WRONG_CODE, 1)


def test_ble_stranger_cannot_make_the_board_hold_a_long_message(board_side):
    peer = Connection(board_side, board_side.Lockout()).peer
    peer.take_write(with_length(bytes(1000))[:244])
    peer.poll(244, 0)
    assert peer.unwanted()


def test_ble_connection_gets_one_try(board_side):
    lockout = board_side.Lockout()
    connection = Connection(board_side, lockout)
    connection.try_code("wrong")
    lockout.wait(60_000)
    assert connection.say(bytes([handshake.VERSION]) + bytes(16)) == b""
    assert connection.peer.send(b"secret")
    assert connection.say(b"") == b""


@pytest.mark.parametrize(("proves", "sends_receipts", "stays"), [(0, 1, False), (1, 0, False), (1, 1, True)])
def test_ble_place_is_kept_only_by_a_paired_laptop_that_is_alive(board_side, proves, sends_receipts, stays):
    connection = Connection(board_side, board_side.Lockout())
    if proves:
        connection.try_code(CODE)
    for _ in range(8):
        connection.peer.poll(244, 5000)
        if sends_receipts:
            connection.peer.take_receipt(connection.receiver.receipt())
    assert connection.peer.unwanted() != stays
