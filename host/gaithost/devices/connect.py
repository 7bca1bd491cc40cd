"""From a port or a board's id to a client."""

from collections.abc import Callable

from gaithost.devices.client import Client
from gaithost.devices.link import Link
from gaithost.devices.serial_link import SerialLink


def connect(port: str | None = None, board_id: str | None = None) -> Client:
    """Over the serial port if one is named, else over Bluetooth."""
    if port:
        return connect_over(SerialLink(port))
    from gaithost.devices.ble import open_ble  # bleak is slow to import.

    return connect_over(open_ble(board_id))


def reconnector(port: str | None = None, board_id: str | None = None) -> Callable[[], Client]:
    """Connects each time it is called, and to the same board as the first time."""

    def connect_again() -> Client:
        nonlocal board_id
        client = connect(port, board_id)
        board_id = client.identity.id
        return client

    return connect_again


def connect_over(link: Link) -> Client:
    """Every contact sets the board's clock, as it is lost with the power."""
    client = Client(link)
    try:
        client.set_clock()
    except BaseException:
        client.close()
        raise
    return client
