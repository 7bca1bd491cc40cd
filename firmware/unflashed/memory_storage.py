"""Files in memory, for a virtual board."""

from firmware.storage import Storage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable


class MemoryStorage(Storage):
    def __init__(self, total_bytes: int = 2 * 1024 * 1024) -> None:
        super().__init__()
        self.total_bytes = total_bytes
        self.files: dict[str, bytearray] = {}

    def names(self, folder: str) -> "list[str]":
        return [name.split("/")[1] for name in self.files if name.startswith(folder + "/")]

    def size(self, name: str) -> int:
        return len(self._file(name))

    def read(self, name: str, offset: int = 0, length: int = -1) -> bytes:
        file = self._file(name)
        return bytes(file[offset:] if length < 0 else file[offset : offset + length])

    def write(self, name: str, data: bytes) -> None:
        self.files[name] = bytearray(data)

    def append(self, name: str, pieces: "Iterable[bytes]") -> None:
        self.files.setdefault(name, bytearray()).extend(b"".join(pieces))

    def remove(self, name: str) -> None:
        self._file(name)
        del self.files[name]

    def space(self) -> "tuple[int, int]":
        used_bytes = sum([(len(file) + 4095) // 4096 * 4096 for file in self.files.values()])
        return self.total_bytes - used_bytes, self.total_bytes

    def _file(self, name: str) -> bytearray:
        if name not in self.files:
            raise OSError(2)
        return self.files[name]
