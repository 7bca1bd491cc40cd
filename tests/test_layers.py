"""Imports point one way, in the order of docs/architecture.md."""

import ast
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LAYERS = (
    "gaitcore firmware basics analysis readers devices simulation classifier reports batch records live demo web cli"
)
ORDER = LAYERS.split()


def layer_of(module):
    package, _, rest = module.partition(".")
    if package != "gaithost":
        return package if package in ("gaitcore", "firmware") else None
    part = rest.partition(".")[0]
    return part if part in ORDER else "basics"


def imported_modules(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_no_part_imports_a_later_one():
    packages = ROOT / "shared" / "gaitcore", ROOT / "firmware", ROOT / "host" / "gaithost"
    modules = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts): path
        for package in packages
        for path in package.rglob("*.py")
    }
    del modules["gaithost.__init__"], modules["gaithost.__main__"]  # The two front doors.
    backwards = [
        f"{module} imports {imported}"
        for module, path in modules.items()
        for imported in imported_modules(path)
        if layer_of(imported) and ORDER.index(layer_of(imported)) > ORDER.index(layer_of(module))
    ]
    assert len(modules) > 100 and not backwards
