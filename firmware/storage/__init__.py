"""Files on a board. This base class suits littlefs, where a write takes effect whole when the file is closed."""

import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable


class Storage:
    """Names are `folder/file`. Every method may raise OSError."""

    spare_bytes = 32 * 1024
    """Left free for settings and the file system's own copies."""
    appends_lazily = False

    def __init__(self, root: str = "") -> None:
        self._root = root

    def names(self, folder: str) -> "list[str]":
        try:
            return list(os.listdir(self._path(folder)))
        except OSError:
            return []

    def size(self, name: str) -> int:
        return int(os.stat(self._path(name))[6])

    def read(self, name: str, offset: int = 0, length: int = -1) -> bytes:
        with open(self._path(name), "rb") as file:
            file.seek(offset)
            return bytes(file.read() if length < 0 else file.read(length))

    def write(self, name: str, data: bytes) -> None:
        self._put(name, "wb", (data,))

    def append(self, name: str, pieces: "Iterable[bytes]") -> None:
        self._put(name, "ab", pieces)

    def append_lazily(self, name: str, pieces: "Iterable[bytes]") -> None:
        """May keep the end in memory, unseen by `size` and `read`. Call `append` before turning to another file."""
        self.append(name, pieces)

    def remove(self, name: str) -> None:
        os.remove(self._path(name))

    def space(self) -> "tuple[int, int]":
        """Free and total bytes. Slow on littlefs, which walks every file."""
        volume = os.statvfs(self._root or "/")
        return volume[1] * volume[3], volume[1] * volume[2]

    def _path(self, name: str) -> str:
        return self._root + "/" + name

    def _make_folder_of(self, name: str) -> None:
        folder = self._path(name.split("/")[0])
        try:
            os.stat(folder)
        except OSError:
            os.mkdir(folder)

    def _put(self, name: str, mode: str, pieces: "Iterable[bytes]") -> None:
        self._make_folder_of(name)
        with open(self._path(name), mode) as file:
            for piece in pieces:
                file.write(piece)
