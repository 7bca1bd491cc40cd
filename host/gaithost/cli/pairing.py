"""`gaithost device list` and `gaithost device pair`."""

import json
import sys
from typing import Annotated

import typer

from gaithost.errors import DeviceError, UsageError


def list_boards(
    seconds: Annotated[float | None, typer.Option(min=0.1, max=120, help="How long to listen.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="One JSON object for each board.")] = False,
) -> None:
    """List the boards on USB and in Bluetooth range."""
    from gaithost.devices.ble import scan
    from gaithost.devices.keys import FileKeys
    from gaithost.devices.ports import usb_ports

    def show(line: str, **fields: object) -> None:
        print(json.dumps(fields) if as_json else line)

    ports = usb_ports()
    for port in ports:
        show(f"USB        {port.device}  {port.description}", link="usb", port=port.device, name=port.description)
    try:
        boards = scan(seconds)
    except DeviceError as error:
        if not ports:
            raise
        print(error, file=sys.stderr)
        return
    keys = FileKeys()
    for board in boards:
        paired = keys.get(board.id) is not None
        state = "paired" if paired else "not paired"
        show(
            f"Bluetooth  {board.id}  {board.instrument:<6}  {board.rssi_dbm} dBm  {state}",
            link="ble",
            id=board.id,
            instrument=board.instrument,
            rssi_dbm=board.rssi_dbm,
            paired=paired,
        )
    if not ports and not boards:
        print("No board was found: switch it on and bring it near, or plug it in.", file=sys.stderr)


def pair(
    code: Annotated[str | None, typer.Option(help="The code on the board's label; asked for if left out.")] = None,
    board_id: Annotated[str | None, typer.Option("--id", help="Which board, if several are in range.")] = None,
    port: Annotated[str | None, typer.Option(help="Pair over this serial port, with no code.")] = None,
    new_code: Annotated[bool, typer.Option("--new-code", help="With --port: unpair all other laptops.")] = False,
) -> None:
    """Let this computer use a board over Bluetooth."""
    from gaithost.devices.connect import connect
    from gaithost.devices.pairing import pair_by_cable, pair_by_code

    if port is not None:
        if code is not None or board_id is not None:
            raise UsageError("Pairing by cable needs neither --code nor --id: leave them out.")
        with connect(port) as client:
            code = pair_by_cable(client, new_code=new_code)
            print(f"Paired with board {client.identity.id}. Its pairing code is {code}.")
    elif new_code:
        raise UsageError("A new code is given only over the USB cable: add --port.")
    else:
        code = typer.prompt("Pairing code on the board's label") if code is None else code
        print(f"Paired with board {pair_by_code(code, board_id)}.")
