"""Bumble's virtual radio between the real bleak front end and a virtual board's `bluetooth` module."""

import asyncio
import json
import os
import random
import uuid

from bleak.backends.characteristic import BleakGATTCharacteristic
from bleak.backends.client import BaseBleakClient
from bleak.backends.scanner import AdvertisementData, BaseBleakScanner
from bleak.backends.service import BleakGATTService, BleakGATTServiceCollection
from bleak.exc import BleakError
from bumble.controller import Controller
from bumble.core import UUID, AdvertisingData
from bumble.device import Device, Peer
from bumble.gatt import Characteristic, CharacteristicValue, Service
from bumble.hci import Address
from bumble.host import Host
from bumble.link import LocalLink
from bumble.transport.common import AsyncPipeSink

from gaithost.devices import radio

_CONNECT, _DISCONNECT, _WRITE, _MTU = 1, 2, 3, 21


def _device(link, address):
    controller = Controller(address, link=link)
    return Device(address=Address(address), host=Host(controller, AsyncPipeSink(controller)))


def _text(bumble_uuid):
    return str(uuid.UUID(bytes=bumble_uuid.to_bytes(force_128=True)[::-1]))


class Air:
    """The board's radio, the laptop's, and what goes wrong between them. All of it runs in gaithost's event loop."""

    def __init__(self, enomem_every=0):
        self.enomem_every = enomem_every
        self.reset()
        self.scan_response = b""
        self.connection = None
        self._values, self._characteristics = {}, {}
        board_reads, self._to_board = os.pipe()
        self._from_board, board_writes = os.pipe()
        self.board_pipes = (board_reads, board_writes)
        radio.run(self._start(), 60)

    def reset(self, mtu=247, drop_share=0.0, cut_after_bytes=None):
        self.mtu, self.drop_share, self.cut_after_bytes = mtu, drop_share, cut_after_bytes
        self.notified, self.written = [], []
        self.dropped = self.refused = self.connections = 0
        self._notified_bytes = 0
        self._dice = random.Random(1)

    def plug_into_bleak(self, monkeypatch):
        scanner, client = (type(base.__name__, (base,), {"air": self}) for base in (ScannerBackend, ClientBackend))
        monkeypatch.setattr("bleak.get_platform_scanner_backend_type", lambda: (scanner, "bumble"))
        monkeypatch.setattr("bleak.get_platform_client_backend_type", lambda: (client, "bumble"))

    def write_as_the_laptop(self, uuid_text, data):
        """A write that the program on the laptop did not make."""
        [handle] = [handle for handle, one in self._characteristics.items() if _text(one.uuid) == uuid_text]
        for start in range(0, len(data), 20):
            self._event(_WRITE, 1, handle, data[start : start + 20].hex())

    def close(self):
        radio.run(self._stop(), 60)
        for pipe in (*self.board_pipes, self._to_board):
            os.close(pipe)

    async def _start(self):
        link = LocalLink()
        self.laptop, self._board = _device(link, "C0:00:00:00:00:01"), _device(link, "C0:00:00:00:00:02")
        self._board.on("connection", self._connected)
        await self.laptop.power_on()
        await self._board.power_on()
        reader = asyncio.StreamReader()
        self._pipe, _ = await asyncio.get_running_loop().connect_read_pipe(
            lambda: asyncio.StreamReaderProtocol(reader), os.fdopen(self._from_board, "rb")
        )
        self._serving = asyncio.create_task(self._serve(reader))

    async def _stop(self):
        if self._serving.done():
            self._serving.result()
        self._serving.cancel()
        self._pipe.close()
        await self._disconnect()
        await self._board.stop_advertising()

    async def _serve(self, reader):
        while line := await reader.readline():
            name, *arguments = json.loads(line)
            await getattr(self, f"_{name}")(*arguments)

    def _event(self, *event):
        os.write(self._to_board, json.dumps(event).encode() + b"\n")

    def _connected(self, connection):
        def gone(_reason):
            self.connection = None
            self._event(_DISCONNECT, 1, 0, "")

        self.connection = connection
        self.connections += 1
        connection.on("disconnection", gone)
        connection.on("connection_att_mtu_update", lambda: self._event(_MTU, 1, connection.att_mtu))
        self._event(_CONNECT, 1, 0, "")

    async def _active(self):
        await self._disconnect()

    async def _register(self, services, mtu):
        self._board.gatt_server.max_mtu = mtu
        if not self._characteristics:
            for service_uuid, described in services:
                characteristics = [self._characteristic(*one) for one in described]
                self._board.add_service(Service(UUID.from_bytes(bytes.fromhex(service_uuid)), characteristics))

    def _characteristic(self, handle, uuid_hex, flags):
        def write(_connection, value):
            self.written.append((_text(made.uuid), bytes(value)))
            self._event(_WRITE, 1, handle, value.hex())

        value = CharacteristicValue(read=lambda _: self._values.get(handle, b""), write=write)
        permissions = Characteristic.READABLE | Characteristic.WRITEABLE
        made = Characteristic(
            UUID.from_bytes(bytes.fromhex(uuid_hex)), Characteristic.Properties(flags), permissions, value
        )
        self._characteristics[handle] = made
        return made

    async def _store(self, handle, value):
        self._values[handle] = bytes.fromhex(value)

    async def _advertise(self, data, response):
        self.scan_response = bytes.fromhex(response)
        await self._board.start_advertising(
            advertising_data=bytes.fromhex(data), advertising_interval_min=50, advertising_interval_max=50
        )

    async def _refused(self):
        self.refused += 1

    async def _notify(self, handle, value):
        if self.connection is None:
            return
        if self._dice.random() < self.drop_share:
            self.dropped += 1
            return
        packet = bytes.fromhex(value)
        self.notified.append(packet)
        self._notified_bytes += len(packet)
        await self._board.notify_subscriber(self.connection, self._characteristics[handle], packet)
        if self.cut_after_bytes is not None and self._notified_bytes >= self.cut_after_bytes:
            self.cut_after_bytes = None
            await self._disconnect()

    async def _disconnect(self):
        if self.connection is not None:
            await self.connection.disconnect()


class ScannerBackend(BaseBleakScanner):
    air: Air

    def __init__(self, callback, service_uuids, scanning_mode, **_):
        super().__init__(callback, service_uuids)

    async def start(self):
        self.air.laptop.on("advertisement", self._heard)
        await self.air.laptop.start_scanning()

    async def stop(self):
        self.air.laptop.remove_listener("advertisement", self._heard)
        await self.air.laptop.stop_scanning()

    def _heard(self, advertisement):
        services = advertisement.data.get(AdvertisingData.COMPLETE_LIST_OF_128_BIT_SERVICE_CLASS_UUIDS) or []
        uuids = [_text(service) for service in services]
        if self.is_allowed_uuid(uuids):
            # Bumble's controller does not carry scan responses, so this one comes straight from the board's end.
            name = AdvertisingData.from_bytes(self.air.scan_response).get(AdvertisingData.COMPLETE_LOCAL_NAME)
            data = AdvertisementData(name, {}, {}, uuids, None, advertisement.rssi, ())
            address = str(advertisement.address)
            self.call_detection_callbacks(self.create_or_update_device(address, address, name, None, data), data)


class ClientBackend(BaseBleakClient):
    air: Air
    _peer = None

    @property
    def is_connected(self):
        return self._peer is not None

    @property
    def mtu_size(self):
        return 23  # As BlueZ reports it, whatever was agreed.

    async def connect(self, pair, **_):
        connection = await self.air.laptop.connect(Address(self.address))
        connection.on("disconnection", self._gone)
        self._peer = peer = Peer(connection)
        if self.air.mtu > 23:
            await peer.request_mtu(self.air.mtu)
        self.services = BleakGATTServiceCollection()
        for remote in await peer.discover_services():
            service = BleakGATTService(remote, remote.handle, _text(remote.uuid))
            self.services.add_service(service)
            for one in await remote.discover_characteristics():
                properties = [flag.name.lower().replace("_", "-") for flag in one.properties]
                self.services.add_characteristic(
                    BleakGATTCharacteristic(
                        one, one.handle, _text(one.uuid), properties, lambda: connection.att_mtu - 3, service
                    )
                )

    async def disconnect(self):
        if self._peer is not None:
            await self._peer.connection.disconnect()

    async def read_gatt_char(self, characteristic, **_):
        return bytearray(await self._while_connected(characteristic.obj.read_value))

    async def write_gatt_char(self, characteristic, data, response):
        assert ("write" if response else "write-without-response") in characteristic.properties
        assert len(data) <= characteristic.max_write_without_response_size
        await self._while_connected(characteristic.obj.write_value, bytes(data), response)

    async def start_notify(self, characteristic, callback, **_):
        await self._while_connected(characteristic.obj.subscribe, lambda value: callback(bytearray(value)))

    async def _while_connected(self, call, *arguments):
        if self._peer is None:
            raise BleakError("Not connected")
        try:
            return await call(*arguments)
        except asyncio.CancelledError:
            if asyncio.current_task().cancelling():
                raise
            raise BleakError("Disconnected") from None  # Bumble cancels what a lost connection leaves waiting.

    def _gone(self, _reason):
        self._peer = None
        if self._disconnected_callback:
            self._disconnected_callback()

    async def _unused(self, *_, **__):
        raise NotImplementedError

    pair = unpair = stop_notify = read_gatt_descriptor = write_gatt_descriptor = _unused
