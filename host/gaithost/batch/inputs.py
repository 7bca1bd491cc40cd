"""From the paths that the user gave to the files to analyse."""

import os
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gaithost.batch.results_folder import is_session_folder
from gaithost.readers import board_log
from gaithost.readers.companions import companion_name, is_uncalibrated_twin, sensor_of

_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", board_log.SUFFIX)
_SUFFIXES_OF_ANYTHING = (".txt", ".dat", ".zip")
_HIDDEN = ("~$", ".", "__MACOSX")


@dataclass(frozen=True)
class Input:
    file: str
    """As the user spelt it."""
    name: str
    """What tells it from the others: its name, or its path within the folder that was given."""
    named: bool = True
    """Given by name, and not found in a folder."""
    repeats: bool = False
    """Another input has the same session: this is the accelerometer file of its gyroscope."""

    @property
    def may_be_anything(self) -> bool:
        """Whether it is no fault that it holds no recording."""
        return not self.named and self.file.lower().endswith(_SUFFIXES_OF_ANYTHING)


def inputs_of(paths: Sequence[str], passed_over: Collection[Path] = ()) -> list[Input]:
    """Files in the order given, and those in a folder and its subfolders in the order of their names."""
    skipped = {path.resolve() for path in passed_over}
    paths = [match for path in paths for match in _expanded(path)]
    inputs = []
    for given in paths:
        path = Path(given)
        if os.path.isdir(given):
            found = [file for file in _files_under(path) if not skipped or file.resolve() not in skipped]
            inputs += [Input(str(file), file.relative_to(path).as_posix(), named=False) for file in found]
        elif not (path.name.startswith("~$") and len(paths) > 1):  # A pattern such as *.xlsx brings these along.
            inputs.append(Input(given, path.name, repeats=_comes_with_gyroscope(path, paths)))
    counts = Counter(one.name for one in inputs)
    return [replace(one, name=Path(one.file).as_posix()) if counts[one.name] > 1 else one for one in inputs]


def _expanded(path: str) -> list[str]:
    """Windows shells leave patterns to the program."""
    if re.search(r"[*?]", Path(path).name) and not os.path.exists(path):
        return sorted(map(str, Path(path).parent.glob(Path(path).name)), key=_natural_order) or [path]
    return [path]


def _comes_with_gyroscope(path: Path, paths: Sequence[str]) -> bool:
    if sensor_of(path.name) != "accelerometer":
        return False
    return bool(companion_name(path.name, [Path(other).name for other in paths if Path(other).parent == path.parent]))


def _files_under(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        names = [name for name in names if not name.startswith(_HIDDEN)]
        names = [name for name in names if name.lower().endswith(_SUFFIXES + _SUFFIXES_OF_ANYTHING)]
        phone_export = any(sensor_of(name) == "gyroscope" for name in names)
        folders[:] = [
            name
            for name in sorted(folders, key=_natural_order)
            if not (
                name.startswith(_HIDDEN) or is_session_folder(Path(parent, name)) or (phone_export and name == "meta")
            )
        ]
        for name in sorted(names, key=_natural_order):
            if not _is_read_with_another(name, names):
                yield Path(parent, name)


def _is_read_with_another(name: str, names: Sequence[str]) -> bool:
    if sensor_of(name) == "gyroscope":
        return is_uncalibrated_twin(name, names)
    return companion_name(name, names) is not None


def _natural_order(name: str) -> list[str | int]:
    """Session_2 before Session_10."""
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", name.lower())]
