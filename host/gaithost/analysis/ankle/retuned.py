"""A private copy of the board's detector with other tuning constants. The real one is never changed."""

import ast
import builtins
import inspect
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from importlib import import_module
from types import ModuleType
from typing import Any

from gaitcore.ankle import tuning
from gaithost.errors import UsageError

_PACKAGE = "gaitcore.ankle"


def parse_constants(assignments: Sequence[str]) -> dict[str, int]:
    """Reads NAME=VALUE texts, whose names are those of `gaitcore.ankle.tuning`."""
    known = [name for name, value in vars(tuning).items() if name.isupper() and type(value) is int]
    constants = {}
    for assignment in assignments:
        name, _, value = (part.strip() for part in assignment.upper().partition("="))
        if name not in known:
            near = get_close_matches(name, known, n=3, cutoff=0.5)
            hint = f"Did you mean {' or '.join(near)}?" if near else f"They are: {', '.join(known)}."
            raise UsageError(f"There is no tuning constant called {name!r}. {hint}")
        try:
            constants[name] = int(value)
        except ValueError as error:
            usual = getattr(tuning, name)
            raise UsageError(f"The board works in whole numbers: write it as in {name}={usual}.") from error
    return constants


def retuned_cue(constants: Mapping[str, int]) -> Any:
    """The module `gaitcore.ankle.cue`, loaded afresh: the detector's modules copy constants when they are imported."""
    copies: dict[str, ModuleType] = {_PACKAGE: ModuleType(_PACKAGE)}

    def load(name: str) -> ModuleType:
        if name not in copies:
            source = ast.parse(inspect.getsource(import_module(name)))
            if name == tuning.__name__:
                _assign(source, constants)
            copies[name] = ModuleType(name)
            vars(copies[name])["__builtins__"] = {**vars(builtins), "__import__": import_copy}
            exec(compile(ast.fix_missing_locations(source), name, "exec"), vars(copies[name]))
        return copies[name]

    def import_copy(name: str, *scopes_and_parts: Any) -> ModuleType:
        if not name.startswith(_PACKAGE):
            return builtins.__import__(name, *scopes_and_parts)
        for part in scopes_and_parts[2] if name == _PACKAGE else ():
            setattr(copies[name], part, load(f"{name}.{part}"))
        return load(name)

    return load(f"{_PACKAGE}.cue")


def _assign(source: ast.Module, constants: Mapping[str, int]) -> None:
    """Each constant is replaced where it is assigned, so that one which is made from it changes too."""
    for statement in source.body:
        if isinstance(statement, ast.Assign) and (name := getattr(statement.targets[0], "id", "")) in constants:
            statement.value = ast.Constant(constants[name])
