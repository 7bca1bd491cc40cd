"""The board's side of `gaithost flash`. It is sent to the REPL each time and never stored.

It must get as far as `survey` on a MicroPython that is too old for the firmware.
"""

import binascii
import gc
import hashlib
import os
import sys

_FOLDER_BIT = 0x4000


def survey(own_paths: "tuple[str, ...]", main: str, pins: str) -> "dict[str, object]":
    hashes: dict[str, str] = {}
    for path in own_paths:
        _note_hashes(path, hashes)
    disk = os.statvfs(os.getcwd())
    return {
        "implementation": sys.implementation.name,
        "version": tuple(sys.implementation.version[:3]),
        "bytecode_version": getattr(sys.implementation, "_mpy", 0) & 0xFF,
        "native_abi": getattr(sys.implementation, "_mpy", 0) >> 8,
        "heap_bytes": gc.mem_free(),
        "platform": sys.platform,
        "machine": getattr(sys.implementation, "_machine", None) or os.uname().machine,
        "disk_bytes": disk[1] * disk[2],
        "free_bytes": disk[1] * disk[4],
        "hashes": hashes,
        "main_head": _text(main, 64),
        "pins_text": _text(pins, 1024),
    }


def prepare(unwanted: "list[str]", folders: "list[str]") -> None:
    for path in unwanted:
        if _mode(path):
            os.remove(path)
    _remove_empty_folders(unwanted)
    for path in folders:
        if not _mode(path):
            os.mkdir(path)


def finish(expected: "dict[str, str]", drafts: "list[tuple[str, str]]") -> "list[str]":
    """The files that are not as expected. If there is none, the drafts take their final names."""
    damaged = [path for path in expected if _hash(path) != expected[path]]
    if not damaged:
        for draft, path in drafts:
            os.rename(draft, path)
    return damaged


def _remove_empty_folders(removed: "list[str]") -> None:
    """MicroPython would import an empty folder in place of a module of the same name."""
    for path in removed:
        while path.count("/") > 1:
            path = path.rsplit("/", 1)[0]
            if _mode(path) and not os.listdir(path):
                os.rmdir(path)


def _mode(path: str) -> int:
    try:
        return int(os.stat(path)[0])
    except OSError:
        return 0


def _note_hashes(path: str, hashes: "dict[str, str]") -> None:
    mode = _mode(path)
    if mode & _FOLDER_BIT:
        for name in os.listdir(path):
            _note_hashes(path + "/" + name, hashes)
    elif mode:
        hashes[path] = _hash(path)


def _hash(path: str) -> str:
    digest = hashlib.sha256()
    with open(path, "rb") as file:
        while True:
            piece = file.read(512)
            if not piece:
                return binascii.hexlify(digest.digest()).decode()
            digest.update(piece)


def _text(path: str, length: int) -> str:
    try:
        with open(path, "rb") as file:
            return str(file.read(length), "utf-8")
    except (OSError, UnicodeError):
        return ""
