"""Works out which board modules a program needs, by reading its imports."""

import ast
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from pathlib import Path

PACKAGES = ("firmware", "gaitcore")


def modules_needed(roots: Iterable[str]) -> dict[str, Path]:
    """Each module's source. An import inside a function counts only if some needed module names that function."""
    sources: dict[str, Path] = {}
    mentioned = {"__init__"}
    waiting: set[tuple[str, str | None]] = {(root, None) for root in roots}
    while ready := {(name, function) for name, function in waiting if function is None or function in mentioned}:
        waiting -= ready
        for name, _ in ready:
            source = _source(name)
            if source is None or name in sources:
                continue
            sources[name] = source
            tree = ast.parse(source.read_text(encoding="utf-8"))
            mentioned.update(_names(tree))
            waiting.update(_imports(tree, None))
            waiting.add((name.rpartition(".")[0], None))
    return dict(sorted(sources.items()))


def _source(name: str) -> Path | None:
    """None for MicroPython's own modules, and for a name that is not a module."""
    package, *inner = name.split(".")
    spec = find_spec(package) if package in PACKAGES else None
    if spec is None or spec.origin is None:
        return None
    folder = Path(spec.origin).parent.joinpath(*inner)
    for path in (folder / "__init__.py", folder.with_suffix(".py")):
        # On Windows and macOS, the class `Storage` would also find storage.py.
        if path.is_file() and folder.name.islower():
            return path
    return None


def _imports(node: ast.AST, function: str | None) -> Iterator[tuple[str, str | None]]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import):
            yield from ((alias.name, function) for alias in child.names)
        elif isinstance(child, ast.ImportFrom) and child.module:
            yield child.module, function
            yield from ((f"{child.module}.{alias.name}", function) for alias in child.names)
        elif isinstance(child, ast.FunctionDef):
            yield from _imports(child, child.name)
        elif not (isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"):
            yield from _imports(child, function)


def _names(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute):
            yield node.attr
        elif isinstance(node, ast.Name):
            yield node.id
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value  # It may be handed to getattr, as a command is, after an underscore.
            yield "_" + node.value
