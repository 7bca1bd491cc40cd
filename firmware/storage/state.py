"""Small values that survive a restart, and a power cut while they are saved."""

import json
from binascii import crc32
from struct import pack, unpack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.storage import Storage

_VERSION = 1


class State:
    """Two files written in turn, so that the last good copy is never the one being replaced."""

    def __init__(self, storage: "Storage", name: str) -> None:
        self._storage = storage
        self._names = ("state/" + name + ".a", "state/" + name + ".b")
        self._generation = 0
        self.values: dict[str, Any] = {}
        for file_name in self._names:
            self._load(file_name)

    def save(self) -> None:
        generation = self._generation + 1
        body = pack("<BI", _VERSION, generation) + json.dumps(self.values).encode()
        self._storage.write(self._names[generation & 1], body + pack("<I", crc32(body)))
        self._generation = generation

    def _load(self, file_name: str) -> None:
        try:
            data = self._storage.read(file_name)
        except OSError:
            return
        if len(data) < 9 or pack("<I", crc32(data[:-4])) != data[-4:]:
            return
        version, generation = unpack("<BI", data[:5])
        if version == _VERSION and generation > self._generation:
            self._generation = generation
            self.values = json.loads(data[5:-4].decode())
