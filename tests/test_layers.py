"""Imports point one way, in the order of docs/architecture.md."""

import ast
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LAYERS = (
    "gaitcore firmware basics analysis readers devices simulation classifier reports outcomes batch clinic live "
    "demo desktop web cli"
)
CLINIC_ROOMS = "errors wording database fields attachments accounts records equipment progress exports upkeep"
FRONT_DOORS = ("gaithost.__init__", "gaithost.__main__", "gaithost.classifier.demo")
MODULES = {
    ".".join(path.relative_to(package.parent).with_suffix("").parts): path
    for package in (ROOT / "shared" / "gaitcore", ROOT / "firmware", ROOT / "host" / "gaithost")
    for path in package.rglob("*.py")
}


def layer_of(module):
    package, _, rest = module.partition(".")
    if package != "gaithost":
        return package if package in ("gaitcore", "firmware") else None
    part = rest.partition(".")[0]
    return part if part in LAYERS.split() else "basics"


def clinic_room_of(module):
    room = module.split(".")[2] if module.startswith("gaithost.clinic.") else None
    return None if room == "__init__" else room


def imported_modules(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def backward_imports(part_of, order):
    return [
        f"{module} imports {imported}"
        for module, path in MODULES.items()
        if part_of(module) and module not in FRONT_DOORS
        for imported in imported_modules(path)
        if part_of(imported) and order.index(part_of(imported)) > order.index(part_of(module))
    ]


def test_no_part_imports_a_later_one():
    assert len(MODULES) > 100 and not backward_imports(layer_of, LAYERS.split())


def test_no_room_of_the_clinic_imports_a_later_one():
    assert {clinic_room_of(module) for module in MODULES} == {None, *CLINIC_ROOMS.split()}
    assert not backward_imports(clinic_room_of, CLINIC_ROOMS.split())


def test_clinical_judgement_knows_no_database_or_page():
    imported = {
        name for module, path in MODULES.items() if layer_of(module) == "outcomes" for name in imported_modules(path)
    }
    assert imported and not {name.partition(".")[0] for name in imported} & {"sqlalchemy", "fastapi", "pydantic"}
