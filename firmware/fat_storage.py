"""Files on FAT, where a power cut while the allocation table or a folder is rewritten can take old files with it.

A log therefore grows by a large blank extent at a time, and is filled in whole pages without being synced:
FAT writes whole sectors straight to the flash, and touches neither table nor folder for them.
"""

from firmware.storage import Storage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

_PAGE_BYTES = 4096
_EXTENT_PAGES = 16


class FatStorage(Storage):
    spare_bytes = (_EXTENT_PAGES + 8) * _PAGE_BYTES

    def __init__(self, root: str = "") -> None:
        super().__init__(root)
        self._name = ""
        self._file: Any = None
        self._blank = b"\xff" * _PAGE_BYTES
        self._page = bytearray(self._blank)
        self._used = 0
        self._reserved = 0

    def size(self, name: str) -> int:
        if name == self._name:
            return self._used
        size = super().size(name)
        with open(self._path(name), "rb") as file:
            while size and size % _PAGE_BYTES == 0:
                file.seek(size - _PAGE_BYTES)
                if file.read(_PAGE_BYTES) != self._blank:
                    break
                size -= _PAGE_BYTES
        return size

    def append(self, name: str, pieces: "Iterable[bytes]") -> None:
        if name != self._name:
            self._start(name)
        for piece in pieces:
            rest = memoryview(piece)
            while rest:
                at = self._used % _PAGE_BYTES
                count = min(len(rest), _PAGE_BYTES - at)
                self._page[at : at + count] = rest[:count]
                self._used += count
                rest = rest[count:]
                if at + count == _PAGE_BYTES:
                    self._write_page(self._used - _PAGE_BYTES)
                    self._blank_page()
        if self._used % _PAGE_BYTES:
            self._write_page(self._used - self._used % _PAGE_BYTES)

    def finish(self) -> None:
        file, self._file, self._name = self._file, None, ""
        if file:
            file.close()

    def _start(self, name: str) -> None:
        self.finish()
        self._make_folder_of(name)
        self._file = open(self._path(name), "wb")  # noqa: SIM115 - it stays open until `finish`
        self._name = name
        self._used = self._reserved = 0
        self._blank_page()

    def _blank_page(self) -> None:
        self._page[:] = self._blank

    def _write_page(self, offset: int) -> None:
        if offset >= self._reserved:
            self._file.seek(self._reserved)
            for _ in range(_EXTENT_PAGES):
                self._file.write(self._blank)
            self._file.flush()
            self._reserved += _EXTENT_PAGES * _PAGE_BYTES
        self._file.seek(offset)
        self._file.write(self._page)
