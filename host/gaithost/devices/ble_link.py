"""The laptop's end of the private Bluetooth link: the handshake, then sealed frames."""

import secrets
import threading
import time

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from gaitcore.radio import handshake
from gaitcore.radio.cipher import same
from gaithost.devices.ble_stream import BleStream
from gaithost.devices.link import LinkLost
from gaithost.errors import DeviceError

_ANSWER_S = 15.0
_KEEP_ALIVE_S = 4.0
_REFUSALS = {
    handshake.WRONG_CODE: "The pairing code is wrong for board {id}: check its label and pair again, or pair by cable.",
    handshake.WAIT: "Board {id} was given a wrong code a moment ago: wait {seconds} s and try again.",
    handshake.NO_CODE: "Board {id} has no pairing code yet: plug it in and run `gaithost device pair --port PORT`.",
    handshake.OTHER_VERSION: "Board {id} speaks another version of the Bluetooth link: update gaithost and flash it.",
}


class AesCbc:
    def __init__(self, key: bytes, initial_vector: bytes) -> None:
        self._cipher = Cipher(algorithms.AES(key), modes.CBC(initial_vector))

    def encrypt(self, data: bytes) -> bytes:
        return self._cipher.encryptor().update(data)

    def decrypt(self, data: bytes) -> bytes:
        return self._cipher.decryptor().update(data)


class BleLink:
    patience_s = 60.0  # No frame is ever lost, so asking again would only slow a poor link further.

    def __init__(self, stream: BleStream, board_id: str, code: str) -> None:
        self.name = f"board {board_id}"
        self._stream = stream
        self._sending = threading.Lock()
        try:
            keys = _shake_hands(stream, board_id, code)
        except BaseException:
            stream.close()
            raise
        self._outgoing = keys.cipher(handshake.LAPTOP, AesCbc)
        self._incoming = keys.cipher(handshake.BOARD, AesCbc)
        self._keep_alive_due_s = 0.0

    def send(self, frame: bytes) -> None:
        self._keep_alive()
        with self._sending:
            self._stream.send(self._outgoing.seal(frame))

    def receive(self, timeout_s: float) -> bytes | None:
        self._keep_alive()
        sealed = self._stream.receive(timeout_s)
        try:
            return None if sealed is None else self._incoming.open(sealed)
        except ValueError as error:
            self.close()
            raise LinkLost(f"A message from {self.name} was altered on the way: connect again.") from error

    def close(self) -> None:
        self._stream.close()

    def _keep_alive(self) -> None:
        """A sealed, empty frame. After the first, the board takes nothing that can be forged as a sign of life."""
        with self._sending:
            if time.monotonic() >= self._keep_alive_due_s:
                self._keep_alive_due_s = time.monotonic() + _KEEP_ALIVE_S
                self._stream.send(self._outgoing.seal(b""))


def _shake_hands(stream: BleStream, board_id: str, code: str) -> handshake.Secrets:
    def exchange(message: bytes, expected: int) -> bytes:
        stream.send(message)
        answer = stream.receive(_ANSWER_S)
        if not answer:
            raise DeviceError(f"Board {board_id} does not answer over Bluetooth: switch it off and on again.")
        if answer[0] != expected:
            refusal = _REFUSALS.get(answer[0], _REFUSALS[handshake.OTHER_VERSION])
            raise DeviceError(refusal.format(id=board_id, seconds=answer[-1]))
        return answer[1:]

    impostor = DeviceError(f"The device that calls itself board {board_id} cannot prove it: use the USB cable.")
    nonce = secrets.token_bytes(handshake.NONCE_BYTES)
    challenge = exchange(bytes([handshake.VERSION]) + nonce, handshake.CHALLENGE)
    if challenge[handshake.NONCE_BYTES :] != board_id.encode():
        raise impostor
    keys = handshake.Secrets(code, board_id, nonce, challenge[: handshake.NONCE_BYTES])
    if not same(exchange(keys.proof(handshake.LAPTOP), handshake.ACCEPTED), keys.proof(handshake.BOARD)):
        raise impostor
    return keys
