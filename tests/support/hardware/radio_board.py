"""A flashed ankle board that advertises on the virtual radio, which bleak then uses."""

from contextlib import closing, contextmanager

from gaithost.devices import ble
from gaithost.devices.flashing import build
from gaithost.devices.flashing.targets import target_named
from tests.support.hardware.air import Air
from tests.support.hardware.board import VirtualBoard, wait_until


@contextmanager
def on_the_air(folder, monkeypatch):
    """Gives the radio and the board."""
    with closing(Air()) as air:
        air.plug_into_bleak(monkeypatch)
        monkeypatch.setattr(ble, "SCAN_S", 0.3)
        board = VirtualBoard(folder, file_system="folder", radio=air)
        for path, content in build.files_for(target_named("esp32-s3"), "ankle", {}).items():
            (board.flash / path).parent.mkdir(parents=True, exist_ok=True)
            (board.flash / path).write_bytes(content)
        with board:
            wait_until(lambda: air.scan_response)
            yield air, board
