"""One direction of a connection: AES-128-CBC, then HMAC-SHA256 over a message counter and the ciphertext."""

import hashlib

from gaitcore import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Protocol

    class BlockCipher(Protocol):
        def encrypt(self, data: bytes) -> bytes: ...
        def decrypt(self, data: bytes) -> bytes: ...

    # (key, initial vector) -> AES in CBC mode, without padding. Each end brings its own library's.
    AesCbc = Callable[[bytes, bytes], BlockCipher]

_BLOCK_BYTES = const(16)
_TAG_BYTES = const(12)
_HASH_BLOCK_BYTES = const(64)


class Hmac:
    """HMAC-SHA256 (RFC 2104), which MicroPython does not have built in."""

    def __init__(self, key: bytes) -> None:
        if len(key) > _HASH_BLOCK_BYTES:
            key = hashlib.sha256(key).digest()
        key += bytes(_HASH_BLOCK_BYTES - len(key))
        self._inner_pad = bytes(byte ^ 0x36 for byte in key)
        self._outer_pad = bytes(byte ^ 0x5C for byte in key)

    def of(self, *parts: bytes) -> bytes:
        inner = hashlib.sha256(self._inner_pad)
        for part in parts:
            inner.update(part)
        return bytes(hashlib.sha256(self._outer_pad + inner.digest()).digest())


def same(first: bytes, second: bytes) -> bool:
    """Equality in a time that does not tell where the two differ."""
    difference = len(first) ^ len(second)
    for one, other in zip(first, second):
        difference |= one ^ other
    return difference == 0


class Cipher:
    """The counter is not sent, so a message that is repeated, left out or moved fails its check."""

    def __init__(self, aes_cbc: "AesCbc", cipher_key: bytes, tag_key: bytes) -> None:
        self._aes_cbc = aes_cbc
        self._key = cipher_key[:_BLOCK_BYTES]
        self._tag = Hmac(tag_key)
        self._count = 0

    def seal(self, message: bytes) -> bytes:
        counter = self._next_counter()
        padding = _BLOCK_BYTES - len(message) % _BLOCK_BYTES
        secret = self._aes(counter).encrypt(message + bytes((padding,)) * padding)
        return secret + self._tag.of(counter, secret)[:_TAG_BYTES]

    def open(self, sealed: bytes) -> bytes:
        """Raises ValueError unless this is the very next message that the other end sealed."""
        counter = self._next_counter()
        secret = sealed[:-_TAG_BYTES]
        if not secret or not same(sealed[-_TAG_BYTES:], self._tag.of(counter, secret)[:_TAG_BYTES]):
            raise ValueError("message not genuine")
        padded = self._aes(counter).decrypt(secret)
        return padded[: -padded[-1]]

    def _next_counter(self) -> bytes:
        self._count += 1
        return self._count.to_bytes(_BLOCK_BYTES, "big")

    def _aes(self, counter: bytes) -> "BlockCipher":
        # The initial vector is the encrypted counter (NIST SP 800-38A, appendix C).
        return self._aes_cbc(self._key, self._aes_cbc(self._key, bytes(_BLOCK_BYTES)).encrypt(counter))
