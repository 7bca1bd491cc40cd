"""One laptop's connection, seen from the board. No frame passes either way until it has proved the pairing code."""

import os

import cryptolib

from gaitcore import const
from gaitcore.radio import handshake
from gaitcore.radio.cipher import same
from gaitcore.radio.delivery import Sender
from gaitcore.radio.records import Splitter, with_length

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.storage.pairing import Pairing
    from gaitcore.radio.cipher import Cipher

_MODE_CBC = const(2)
# A board serves one laptop, so neither a stranger nor a program that has died may keep the place.
_HANDSHAKE_MS = const(20_000)
_SILENCE_MS = const(30_000)
_BUSY_BYTES = const(1024)
_LONGEST_MESSAGE_BYTES = const(256)  # Holds a sealed request. More would let a stranger fill the heap.
_FIRST_LOCKOUT_MS = const(1000)
_LONGEST_LOCKOUT_MS = const(60_000)


def _aes_cbc(key: bytes, initial_vector: bytes) -> "Any":
    return cryptolib.aes(key, _MODE_CBC, initial_vector)


class Lockout:
    """Each wrong code doubles the wait before the next try."""

    def __init__(self) -> None:
        self._left_ms = 0
        self._next_ms = _FIRST_LOCKOUT_MS

    def wait(self, elapsed_ms: int) -> None:
        self._left_ms = max(0, self._left_ms - elapsed_ms)

    def left_s(self) -> int:
        return (self._left_ms + 999) // 1000

    def after_wrong_code(self) -> None:
        self._left_ms = self._next_ms
        self._next_ms = min(2 * self._next_ms, _LONGEST_LOCKOUT_MS)

    def after_right_code(self) -> None:
        self._next_ms = _FIRST_LOCKOUT_MS


class Peer:
    def __init__(
        self, board_id: str, pairing: "Pairing", lockout: Lockout, notify: "Callable[[bytes | bytearray], bool]"
    ) -> None:
        self._board_id = board_id
        self._pairing = pairing
        self._code = pairing.code
        self._lockout = lockout
        self._sender = Sender(notify)
        self._splitter = Splitter(_LONGEST_MESSAGE_BYTES)
        self._secrets: handshake.Secrets | None = None
        self._incoming: Cipher | None = None
        self._outgoing: Cipher | None = None
        self._refused = False
        self._left_ms = _HANDSHAKE_MS

    def unwanted(self) -> bool:
        return self._left_ms <= 0

    def take_write(self, data: bytes) -> None:
        if not self._refused:
            self._splitter.feed(data)

    def take_receipt(self, receipt: bytes) -> None:
        self._sender.take_receipt(receipt)
        if self._outgoing is not None:
            self._left_ms = _SILENCE_MS

    def poll(self, packet_bytes: int, elapsed_ms: int) -> "bytes | None":
        self._left_ms -= elapsed_ms
        if self._code != self._pairing.code:
            self._shut_out()
        self._sender.send(packet_bytes, elapsed_ms)
        if self._refused:
            return None
        try:
            message = self._splitter.take()
            if message is None:
                return None
            if self._incoming is not None:
                return self._incoming.open(message)
            if self._secrets is None:
                self._challenge(message)
            else:
                self._judge(message, self._secrets)
        except ValueError:
            self._shut_out()
        return None

    def send(self, frame: bytes) -> bool:
        if self._outgoing is None:
            return True
        if self._sender.waiting_bytes() >= _BUSY_BYTES:
            return False
        self._sender.write(with_length(self._outgoing.seal(frame)))
        return True

    def _challenge(self, hello: bytes) -> None:
        if len(hello) != 1 + handshake.NONCE_BYTES or hello[0] != handshake.VERSION:
            self._refuse(handshake.OTHER_VERSION)
        elif self._code is None:
            self._refuse(handshake.NO_CODE)
        elif self._lockout.left_s():
            self._refuse(handshake.WAIT)
        else:
            nonce = os.urandom(handshake.NONCE_BYTES)
            self._secrets = handshake.Secrets(self._code, self._board_id, hello[1:], nonce)
            self._answer(handshake.CHALLENGE, nonce + self._board_id.encode())

    def _judge(self, proof: bytes, secrets: handshake.Secrets) -> None:
        if not same(proof, secrets.proof(handshake.LAPTOP)):
            self._lockout.after_wrong_code()
            self._refuse(handshake.WRONG_CODE)
            return
        self._lockout.after_right_code()
        self._answer(handshake.ACCEPTED, secrets.proof(handshake.BOARD))
        self._incoming = secrets.cipher(handshake.LAPTOP, _aes_cbc)
        self._outgoing = secrets.cipher(handshake.BOARD, _aes_cbc)
        self._left_ms = _SILENCE_MS

    def _answer(self, kind: int, content: bytes) -> None:
        self._sender.write(with_length(bytes((kind,)) + content))

    def _refuse(self, reason: int) -> None:
        self._answer(reason, bytes((self._lockout.left_s(),)))
        self._refused = True

    def _shut_out(self) -> None:
        self._refused = True
        self._incoming = self._outgoing = None
        self._left_ms = 0
