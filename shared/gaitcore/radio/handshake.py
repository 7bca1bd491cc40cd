"""Challenge and response, by which each end shows that it knows the pairing code without sending it.

laptop  VERSION, its nonce
board   CHALLENGE, its nonce, its id      or WAIT, seconds | NO_CODE | OTHER_VERSION
laptop  its proof
board   ACCEPTED, its proof               or WRONG_CODE, seconds
"""

from gaitcore.radio.cipher import Cipher, Hmac

TYPE_CHECKING = False
if TYPE_CHECKING:
    from gaitcore.radio.cipher import AesCbc

VERSION = 1
NONCE_BYTES = 16

CHALLENGE = 1
ACCEPTED = 2
WRONG_CODE = 3
WAIT = 4
NO_CODE = 5
OTHER_VERSION = 6

LAPTOP = b"laptop"
BOARD = b"board"


class Secrets:
    """The proofs and keys of one connection. Both nonces go into them, so nothing overheard is of use later."""

    def __init__(self, code: str, board_id: str, laptop_nonce: bytes, board_nonce: bytes) -> None:
        root = Hmac(code.encode()).of(b"gaithost", bytes((VERSION,)), laptop_nonce, board_nonce, board_id.encode())
        self._derive = Hmac(root)

    def proof(self, sender: bytes) -> bytes:
        return self._derive.of(sender, b" proof")

    def cipher(self, sender: bytes, aes_cbc: "AesCbc") -> Cipher:
        return Cipher(aes_cbc, self._derive.of(sender, b" cipher"), self._derive.of(sender, b" tag"))
