"""Pairs this laptop with a board: by the code on its label, or by cable."""

import secrets

from gaitcore.radio.code import ALPHABET, LENGTH, tidy
from gaithost.devices.client import Client
from gaithost.devices.keys import FileKeys, KeyStore
from gaithost.errors import UsageError


def pair_by_code(code: str, board_id: str | None = None, keys: KeyStore | None = None) -> str:
    """Proves the code over Bluetooth, keeps it, and returns the board's id."""
    from gaithost.devices import ble  # Pairing by cable needs no bleak.

    try:
        code = tidy(code)
    except ValueError as error:
        raise UsageError(str(error)) from error
    boards = ble.find(board_id)
    # Trying each in turn would make the others lock their own therapists out.
    if len(boards) > 1:
        ids = " or ".join(sorted(board.id for board in boards))
        raise UsageError(f"Several boards are in range: choose the one on the label with --id {ids}.")
    ble.link_to(boards[0], code).close()
    (FileKeys() if keys is None else keys).put(boards[0].id, code)
    return boards[0].id


def pair_by_cable(client: Client, keys: KeyStore | None = None, new_code: bool = False) -> str:
    """Keeps and returns the board's code. A new code unpairs every other laptop."""
    offered = tidy("".join(secrets.choice(ALPHABET) for _ in range(LENGTH)))
    code: str = client.request("pair", code=offered, replace=new_code)["code"]
    (FileKeys() if keys is None else keys).put(client.identity.id, code)
    return code
