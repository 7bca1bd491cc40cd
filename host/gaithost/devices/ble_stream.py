"""Whole messages to and from a board over GATT, none lost and in order. They are not yet private: see ble_link."""

import asyncio
import contextlib
import queue

from bleak import BleakClient
from bleak.backends.device import BLEDevice

from gaitcore.radio import gatt
from gaitcore.radio.delivery import Receiver
from gaitcore.radio.records import Splitter, with_length
from gaithost.devices import radio
from gaithost.devices.link import LinkLost
from gaithost.errors import DeviceError

_CONNECT_S = 20.0
_WRITE_S = 20.0
_CLOSE_S = 5.0
_KEEP_ALIVE_S = 5.0
_RETRY_AFTER_S = (0.05, 0.1, 0.2, 0.4, 0.8)
_RECEIPT_DELAY_S = 0.005  # One receipt then covers a burst of notifications.


class BleStream:
    def __init__(self, device: BLEDevice, name: str) -> None:
        self._name = name
        self._receiver = Receiver()
        self._splitter = Splitter()
        self._inbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._heard = asyncio.Event()
        self._client: BleakClient | None = None
        self._receipts: asyncio.Task[None] | None = None
        try:
            radio.run(self._connect(device), 2 * _CONNECT_S)
        except radio.RADIO_ERRORS as error:
            self.close()
            raise DeviceError(f"Could not connect to {name}: bring it nearer and try again.") from error

    def send(self, message: bytes) -> None:
        """Not for two threads at once: their pieces would mix."""
        try:
            radio.run(self._write(with_length(message)), _WRITE_S)
        except radio.RADIO_ERRORS as error:
            raise self._lost() from error

    def receive(self, timeout_s: float) -> bytes | None:
        try:
            message = self._inbox.get(timeout=max(0.0, timeout_s))
        except queue.Empty:
            return None
        if message is None:
            self._inbox.put(None)
            raise self._lost()
        return message

    def close(self) -> None:
        with contextlib.suppress(*radio.RADIO_ERRORS):
            radio.run(self._disconnect(), _CLOSE_S)

    def _lost(self) -> LinkLost:
        return LinkLost(f"The Bluetooth connection to {self._name} was lost: bring it nearer and try again.")

    async def _connect(self, device: BLEDevice) -> None:
        self._client = client = BleakClient(device, lambda _: self._end(), [gatt.SERVICE], timeout=_CONNECT_S)
        await client.connect()
        await client.start_notify(gatt.FROM_BOARD, self._take_notification)
        self._receipts = asyncio.create_task(self._send_receipts(client))

    async def _disconnect(self) -> None:
        client, self._client = self._client, None
        self._end()
        if client is not None:
            await client.disconnect()

    def _end(self) -> None:
        self._inbox.put(None)
        if self._receipts is not None:
            self._receipts.cancel()

    async def _write(self, data: bytes) -> None:
        client = self._client
        if client is None or not client.is_connected:
            raise ConnectionError
        # Unlike `mtu_size`, this is right on Linux too; at worst it lags behind and is too small.
        receipts = client.services.get_characteristic(gatt.RECEIPTS)
        size = gatt.SMALLEST_MTU - gatt.ATT_HEADER_BYTES
        if receipts is not None:
            size = min(receipts.max_write_without_response_size, gatt.LARGEST_MTU - gatt.ATT_HEADER_BYTES)
        for start in range(0, len(data), size):
            await _write_piece(client, data[start : start + size])

    def _take_notification(self, _characteristic: object, packet: bytearray) -> None:
        self._splitter.feed(self._receiver.take(bytes(packet)))
        self._heard.set()
        try:
            while (message := self._splitter.take()) is not None:
                self._inbox.put(message)
        except ValueError:
            self._end()

    async def _send_receipts(self, client: BleakClient) -> None:
        while True:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(_KEEP_ALIVE_S):
                    await self._heard.wait()
            await asyncio.sleep(_RECEIPT_DELAY_S)
            self._heard.clear()
            with contextlib.suppress(*radio.RADIO_ERRORS):  # The board asks again for a receipt that it missed.
                await client.write_gatt_char(gatt.RECEIPTS, self._receiver.receipt(), response=False)


async def _write_piece(client: BleakClient, piece: bytes) -> None:
    """A board refuses a write while its radio's buffers are full of notifications, which soon drain."""
    for pause_s in _RETRY_AFTER_S:
        try:
            return await client.write_gatt_char(gatt.TO_BOARD, piece, response=True)
        except radio.RADIO_ERRORS:
            if not client.is_connected:
                raise
        await asyncio.sleep(pause_s)
    return await client.write_gatt_char(gatt.TO_BOARD, piece, response=True)
