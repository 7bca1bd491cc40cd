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
MOST_UNREAD_BYTES = 1024
_KEEP_ALIVE_WORTH_MS = const(6000)


def _aes_cbc(key: bytes, initial_vector: bytes) -> "Any":
    return cryptolib.aes(key, _MODE_CBC, initial_vector)


class Peer:
    def __init__(self, board_id: str, pairing: "Pairing", notify: "Callable[[bytes | bytearray], bool]") -> None:
        self._board_id = board_id
        self._pairing = pairing
        self._code = pairing.code
        self._sender = Sender(notify)
        self._splitter = Splitter(_LONGEST_MESSAGE_BYTES)
        self._secrets: handshake.Secrets | None = None
        self._incoming: Cipher | None = None
        self._outgoing: Cipher | None = None
        self._refused = False
        self._sends_keep_alives = False
        self._left_ms = _HANDSHAKE_MS

    def unwanted(self) -> bool:
        return self._left_ms <= 0

    def take_write(self, data: bytes) -> None:
        if self._splitter.held_bytes() + len(data) > MOST_UNREAD_BYTES:
            self.shut_out()
        if not self._refused:
            self._splitter.feed(data)

    def take_receipt(self, receipt: bytes) -> None:
        self._sender.take_receipt(receipt)
        # Anyone can forge a receipt, but a laptop of release 0.1.0 gives no other sign of life.
        if self._outgoing is not None and not self._sends_keep_alives:
            self._left_ms = _SILENCE_MS

    def poll(self, packet_bytes: int, elapsed_ms: int) -> "bytes | None":
        self._left_ms -= elapsed_ms
        if self._code != self._pairing.code or self._left_ms <= 0:
            self.shut_out()
        self._sender.send(packet_bytes, elapsed_ms)
        if self._refused:
            return None
        try:
            message = self._splitter.take()
            if message is None:
                return None
            if self._incoming is not None:
                return self._take_frame(self._incoming.open(message))
            if self._secrets is None:
                self._challenge(message)
            else:
                self._judge(message, self._secrets)
        except ValueError:
            self.shut_out()
        return None

    def send(self, frame: bytes) -> bool:
        if self._outgoing is None:
            return True
        if self._sender.waiting_bytes() >= _BUSY_BYTES:
            return False
        self._sender.write(with_length(self._outgoing.seal(frame)))
        return True

    def _take_frame(self, frame: bytes) -> "bytes | None":
        """An empty one is a keep-alive. Each is worth little, so that a relay cannot save them up to hold the link."""
        if frame:
            self._left_ms = _SILENCE_MS
            return frame
        self._sends_keep_alives = True
        self._left_ms = min(self._left_ms + _KEEP_ALIVE_WORTH_MS, _SILENCE_MS)
        return None

    def _challenge(self, hello: bytes) -> None:
        if len(hello) != 1 + handshake.NONCE_BYTES or hello[0] != handshake.VERSION:
            self._refuse(handshake.OTHER_VERSION)
        elif self._code is None:
            self._refuse(handshake.NO_CODE)
        else:
            nonce = os.urandom(handshake.NONCE_BYTES)
            self._secrets = handshake.Secrets(self._code, self._board_id, hello[1:], nonce)
            self._answer(handshake.CHALLENGE, nonce + self._board_id.encode())

    def _judge(self, proof: bytes, secrets: handshake.Secrets) -> None:
        if not same(proof, secrets.proof(handshake.LAPTOP)):
            self._refuse(handshake.WRONG_CODE)
            return
        self._answer(handshake.ACCEPTED, secrets.proof(handshake.BOARD))
        self._incoming = secrets.cipher(handshake.LAPTOP, _aes_cbc)
        self._outgoing = secrets.cipher(handshake.BOARD, _aes_cbc)
        self._left_ms = _SILENCE_MS

    def _answer(self, kind: int, content: bytes) -> None:
        self._sender.write(with_length(bytes((kind,)) + content))

    def _refuse(self, reason: int) -> None:
        self._answer(reason, b"\0")  # The seconds to wait before another try.
        self._refused = True

    def shut_out(self) -> None:
        self._refused = True
        self._incoming = self._outgoing = None
        self._left_ms = 0
