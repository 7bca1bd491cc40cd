"""MicroPython's `bluetooth` module as its manual describes it, with the radio at the far end of two pipes."""

import binascii
import json
import select

ENOMEM, ENOTCONN = 12, 128


class Radio:
    def __init__(self, from_air, to_air, enomem_every):
        self._from_air, self._to_air = from_air, to_air
        self._poller = select.poll()
        self._poller.register(from_air, select.POLLIN)
        self._enomem_every = enomem_every
        self._notifications = 0
        self._values, self._sizes = {}, {}
        self._handler = None
        self._active = self._connected = False
        self._mtu = 23

    def active(self, on=None):
        if on is not None:
            self._active = on
        if on:
            self._tell("active")
        return self._active

    def config(self, gap_name, mtu):
        self._mtu = mtu

    def irq(self, handler):
        self._handler = handler

    def gatts_register_services(self, services):
        handles, described = [], []
        for uuid, characteristics in services:
            first = len(self._values) + 1
            handles.append(tuple(range(first, first + len(characteristics))))
            for handle in handles[-1]:
                self._values[handle], self._sizes[handle] = b"", 20
            described.append((uuid.hex(), [(first + n, c[0].hex(), c[1]) for n, c in enumerate(characteristics)]))
        self._tell("register", described, self._mtu)
        return tuple(handles)

    def gatts_set_buffer(self, handle, size):
        self._sizes[handle] = size

    def gatts_read(self, handle):
        return self._values[handle]

    def gatts_write(self, handle, value, send_update=False):
        self._values[handle] = bytes(value)
        self._tell("store", handle, bytes(value).hex())

    def gatts_notify(self, connection, handle, value):
        if not self._connected:
            raise OSError(ENOTCONN)
        self._notifications += 1
        if self._enomem_every and self._notifications % self._enomem_every < 2:
            self._tell("refused")
            raise OSError(ENOMEM)
        self._tell("notify", handle, bytes(value).hex())

    def gap_advertise(self, interval_us, adv_data, resp_data):
        assert len(adv_data) <= 31 and len(resp_data) <= 31
        self._tell("advertise", adv_data.hex(), resp_data.hex())

    def gap_disconnect(self, connection):
        self._tell("disconnect")

    def deliver_events(self):
        while self._handler and self._poller.poll(0):
            event, *data = json.loads(self._from_air.readline())
            if event == 3:
                self._values[data[1]] = bytes.fromhex(data.pop())[: self._sizes[data[1]]]
            elif event in (1, 2):
                self._connected = event == 1
            self._handler(event, tuple(data))

    def _tell(self, *message):
        self._to_air.write(json.dumps(message) + "\n")


def make_bluetooth(radio):
    def uuid(value):
        if isinstance(value, int):
            return value.to_bytes(2, "little")
        return bytes(reversed(binascii.unhexlify(value.replace("-", ""))))

    class Bluetooth:
        pass

    module = Bluetooth()
    module.BLE, module.UUID = lambda: radio, uuid
    return module
