"""The tables in a file, by what the file holds and not by its suffix."""

import zlib
from collections.abc import Iterator
from io import SEEK_END, BytesIO
from typing import BinaryIO

from gaithost.errors import InputError
from gaithost.readers.foreign import check_kind
from gaithost.readers.limits import check_file_size, check_unpacked_size
from gaithost.readers.table import NoRecordingError, Table
from gaithost.readers.text_table import TextTable

_ZIP, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_KNOWN_PACKING = (0, 8, 12, 14)  # None, Deflate, bzip2 and LZMA.
_DEFLATE64 = 9


def head_of(file: BinaryIO) -> bytes:
    """The first bytes of a file that is neither empty nor too large."""
    check_file_size(file.seek(0, SEEK_END))
    file.seek(0)
    head = file.read(4096)
    if not head.strip():
        raise InputError("The file is empty.")
    return head


def tables_in(name: str, file: BinaryIO) -> Iterator[Table]:
    head = head_of(file)
    check_kind(name, head)
    if head.startswith(_ZIP):
        yield from _zipped_tables(file)
    elif head.startswith(_OLD_WORKBOOK):
        from gaithost.readers.workbook import sheets_of

        yield from sheets_of(file)
    else:
        yield TextTable(name, file)


def _zipped_tables(file: BinaryIO) -> Iterator[Table]:
    """The sheets of a workbook, or the CSV files that a phone app packed."""
    from zipfile import BadZipFile, ZipFile

    from gaithost.readers.sheet_extent import check_sheet_extents
    from gaithost.readers.workbook import sheets_of

    size = file.seek(0, SEEK_END)
    try:
        with ZipFile(file) as archive:
            check_unpacked_size(size, sum(member.file_size for member in archive.infolist()))
            for member in archive.infolist():
                _check_packing(member.compress_type, member.flag_bits)
            texts = [name for name in archive.namelist() if name.lower().endswith(".csv") and "__MACOSX" not in name]
            if not texts:
                if not any(name.startswith("xl/") or name == "content.xml" for name in archive.namelist()):
                    raise NoRecordingError("This is neither a workbook nor an archive of CSV files.")
                check_sheet_extents(archive)
            for name in texts:
                if content := archive.read(name):
                    yield TextTable(name.rpartition("/")[2], BytesIO(content))
    except (BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise InputError(f"The workbook or archive is damaged or cut short ({error}). Export it again.") from error
    if not texts:
        yield from sheets_of(file)


def _check_packing(method: int, flags: int) -> None:
    if flags & 1:
        raise InputError("The archive has a password. Unpack it, and use the files in it.")
    if method not in _KNOWN_PACKING:
        name = "Deflate64, as Windows does with large files" if method == _DEFLATE64 else f"a rare method ({method})"
        raise InputError(f"The archive is packed with {name}, and cannot be opened here. Unpack it, and use its files.")
