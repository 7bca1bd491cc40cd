"""The firmware's imports point one way, those for annotations included."""

import ast
from graphlib import TopologicalSorter

from gaithost.devices.flashing import build
from gaithost.devices.flashing.targets import target_named
from tests.support.micropython import ROOT

ROOMS = (
    "heap storage interfaces drivers clock output instrument instruments motor detect power controller protocol main "
    "boards unflashed"
)
ORDER = ["", *ROOMS.split()]
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "firmware").rglob("*.py")
}


def imports_of(module):
    for node in ast.walk(ast.parse(SOURCES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name in SOURCES)
        elif isinstance(node, ast.ImportFrom) and node.module in SOURCES:
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in SOURCES else node.module for name in inner)


def place_of(module):
    return ORDER.index(f"{module}.".split(".")[1])


def test_no_modules_import_each_other_in_a_circle():
    order = list(TopologicalSorter({module: imports_of(module) for module in SOURCES}).static_order())
    assert order.index("firmware.interfaces") < order.index("firmware.main")


def test_no_room_imports_a_later_one():
    backwards = [
        f"{module} imports {imported}"
        for module in SOURCES.keys() - {"firmware"}
        for imported in imports_of(module)
        if place_of(imported) > place_of(module)
    ]
    assert not backwards


def test_a_board_gets_its_own_instrument_and_nothing_unflashed(monkeypatch):
    monkeypatch.setattr(build, "_compiled", lambda *_, **__: b"")
    paths = build.files_for(target_named("nano-esp32"), "hips", {})
    assert "lib/firmware/instruments/hips/sensor.mpy" in paths
    assert not [path for path in paths if "unflashed" in path or "walker" in path]
