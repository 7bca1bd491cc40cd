"""Files on FAT, where a power cut while the allocation table or a folder is rewritten can take old files with it.

So everything lives in one large file that is made once, written in whole pages and never synced: FAT sends whole
sectors straight to the flash, and touches neither table nor folder for them. The layout is in docs/log-format.md.
"""

import os
from binascii import crc32
from errno import ENOENT
from struct import pack_into, unpack_from

from firmware.storage import Storage
from gaitcore import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

_ENOSPC = const(28)  # MicroPython has no name for it.
_FOLDER, _FILE = "store", "pages.bin"
_STORE = _FOLDER + "/" + _FILE
_MAGIC = b"GAITPAGES\x01"
_SALT_BYTES = const(4)
_LEFT_FOR_CODE_BYTES = const(512 * 1024)

_PAGE_BYTES = const(4096)
_LABEL = "<24sHH"  # After the checksum: the file's name, the page's number in it, and the bytes of data.
_DATA_AT = const(32)
_DATA_BYTES = _PAGE_BYTES - _DATA_AT
_EXTENT_BYTES = 16 * _PAGE_BYTES
_EXTENT_PAGES = const(
    15
)  # The last stays empty: where pages straddle the flash's sectors, a write erases its neighbours too.
_MOST_EXTENTS = const(256)  # Each is read at every start.
_EXTENT_DATA_BYTES = _EXTENT_PAGES * _DATA_BYTES


class FatStorage(Storage):
    """A file is a row of extents, each known by the label on its first page. Extent 0 holds the store's own header."""

    spare_bytes = 11 * _EXTENT_DATA_BYTES  # Ten state files, and the rounding of the session being written.
    appends_lazily = True

    def __init__(self, root: str = "") -> None:
        super().__init__(root)
        self._page = bytearray(_PAGE_BYTES)
        self._view = memoryview(self._page)
        self._loaded_at = -1
        self._tail = bytearray(_PAGE_BYTES)
        """The last page of the file that is growing."""
        self._tail_name = ""
        self._tail_number = self._tail_used = 0
        self._tail_is_stored = True
        self._files: dict[str, dict[int, int]] = {}
        self._sizes: dict[str, int] = {}
        self._extents = 0
        try:
            self._open()
        except OSError:  # The board then counts as full, and goes on cueing.
            self._extents = 0

    def names(self, folder: str) -> "list[str]":
        return [name.split("/")[1] for name in self._files if name.startswith(folder + "/")]

    def size(self, name: str) -> int:
        if name not in self._files:
            raise OSError(ENOENT)
        if name not in self._sizes:
            first, size = max(self._files[name]) * _EXTENT_PAGES, 0
            for number in range(first, first + _EXTENT_PAGES):
                used = self._load(name, number)
                if used:
                    size = number * _DATA_BYTES + used
                if 0 < used < _DATA_BYTES:
                    break
            self._sizes[name] = size
        return self._sizes[name]

    def read(self, name: str, offset: int = 0, length: int = -1) -> bytes:
        end = self.size(name) if length < 0 else min(self.size(name), offset + length)
        data = b""
        while offset < end:
            number, start = divmod(offset, _DATA_BYTES)
            count = min(end - offset, _DATA_BYTES - start)
            start += _DATA_AT
            data += bytes(self._view[start : start + count]) if self._load(name, number) else b"\xff" * count
            offset += count
        return data

    def write(self, name: str, data: bytes) -> None:
        """For files of one page, which is written in place."""
        if len(data) > _DATA_BYTES:
            raise OSError(_ENOSPC)
        self._loaded_at = -1
        self._page[_DATA_AT : _DATA_AT + len(data)] = data
        self._store(self._page, name, 0, len(data))

    def append(self, name: str, pieces: "Iterable[bytes]") -> None:
        self.append_lazily(name, pieces)
        self._store_tail()

    def append_lazily(self, name: str, pieces: "Iterable[bytes]") -> None:
        """Stores full pages only. Each write erases a sector, and one that straddled two pages would erase two."""
        if name != self._tail_name:
            self._load_tail(name)
        for piece in pieces:
            rest = memoryview(piece)
            while rest:
                at = _DATA_AT + self._tail_used
                count = min(len(rest), _PAGE_BYTES - at)
                self._tail[at : at + count] = rest[:count]
                rest = rest[count:]
                self._tail_used += count
                self._tail_is_stored = False
                if self._tail_used == _DATA_BYTES:
                    self._store_tail()
                    self._tail_number, self._tail_used = self._tail_number + 1, 0

    def remove(self, name: str) -> None:
        """Only the first page is spoilt: extents that belong to no first page are free."""
        self.size(name)
        if name == self._tail_name:
            self._tail_name = ""
        pack_into(_LABEL, self._page, 4, b"", 0, 0)
        self._write_page(self._page, self._files[name][0] * _EXTENT_BYTES)
        del self._files[name], self._sizes[name]

    def space(self) -> "tuple[int, int]":
        """State files are not counted: `spare_bytes` stands for them."""
        total = max(0, self._extents - 1)
        taken = sum([len(extents) for name, extents in self._files.items() if not name.startswith("state/")])
        return (total - taken) * _EXTENT_DATA_BYTES, total * _EXTENT_DATA_BYTES

    def _open(self) -> None:
        if _FILE not in super().names(_FOLDER):
            self._make_store()
        self._file: Any = open(self._path(_STORE), "r+b")  # noqa: SIM115 - closing it would rewrite its folder
        if self._file.read(len(_MAGIC)) != _MAGIC:
            return
        self._salt = crc32(self._file.read(_SALT_BYTES))
        self._extents = super().size(_STORE) // _EXTENT_BYTES
        found: dict[str, dict[int, int]] = {}
        for extent in range(1, self._extents):
            name, number, used = self._label_at(extent * _EXTENT_BYTES)
            if used:
                found.setdefault(name, {})[number // _EXTENT_PAGES] = extent
        self._files = {name: extents for name, extents in found.items() if 0 in extents}

    def _make_store(self) -> None:
        """The salt keeps what an earlier store left on the flash from passing for pages of this one."""
        draft = _STORE + ".new"
        self._put(draft, "wb", (_MAGIC + os.urandom(_SALT_BYTES),))
        extents = max(1, min((super().space()[0] - _LEFT_FOR_CODE_BYTES) // _EXTENT_BYTES, _MOST_EXTENTS))
        with open(self._path(draft), "r+b") as file:
            file.seek(extents * _EXTENT_BYTES - 1)
            file.write(b"\0")
        os.rename(self._path(draft), self._path(_STORE))

    def _load(self, name: str, number: int) -> int:
        """Reads a file's page and returns its bytes of data: 0 if it is damaged or was never written."""
        extent = self._files[name].get(number // _EXTENT_PAGES)
        if extent is None:
            return 0
        label = self._label_at(extent * _EXTENT_BYTES + number % _EXTENT_PAGES * _PAGE_BYTES)
        return label[2] if label[:2] == (name, number) else 0

    def _label_at(self, position: int) -> "tuple[str, int, int]":
        if position != self._loaded_at:
            self._loaded_at = -1
            self._file.seek(position)
            self._file.readinto(self._page)
            self._loaded_at = position
        if unpack_from("<I", self._page)[0] != crc32(self._view[4:], self._salt):
            return "", 0, 0
        name, number, used = unpack_from(_LABEL, self._page, 4)
        return name.rstrip(b"\0").decode(), number, used

    def _load_tail(self, name: str) -> None:
        number, used = divmod(self.size(name) if name in self._files else 0, _DATA_BYTES)
        if used:
            self._load(name, number)
            self._tail[:] = self._page
        self._tail_name, self._tail_number, self._tail_used = name, number, used
        self._tail_is_stored = True

    def _store_tail(self) -> None:
        if not self._tail_is_stored:
            self._store(self._tail, self._tail_name, self._tail_number, self._tail_used)
            self._tail_is_stored = True

    def _store(self, page: bytearray, name: str, number: int, used: int) -> None:
        extents = self._files.get(name, {})
        extent = extents.get(number // _EXTENT_PAGES) or self._free_extent()
        pack_into(_LABEL, page, 4, name.encode(), number, used)
        self._write_page(page, extent * _EXTENT_BYTES + number % _EXTENT_PAGES * _PAGE_BYTES)
        extents[number // _EXTENT_PAGES] = extent
        self._files[name] = extents
        self._sizes[name] = number * _DATA_BYTES + used

    def _write_page(self, page: bytearray, position: int) -> None:
        self._loaded_at = -1
        pack_into("<I", page, 0, crc32(memoryview(page)[4:], self._salt))
        self._file.seek(position)
        self._file.write(page)

    def _free_extent(self) -> int:
        taken = bytearray(self._extents)
        for extents in self._files.values():
            for extent in extents.values():
                taken[extent] = 1
        for extent in range(1, self._extents):
            if not taken[extent]:
                return extent
        raise OSError(_ENOSPC)
