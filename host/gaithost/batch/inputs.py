"""From the paths that the user gave to the files to analyse."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePath

from gaithost.batch.results_folder import is_session_folder
from gaithost.readers import board_log
from gaithost.readers.companions import companion_name, is_phones_extra, is_uncalibrated_twin, sensor_of

_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", board_log.SUFFIX)
_SUFFIXES_OF_ANYTHING = (".txt", ".dat", ".zip", ".mot", ".sto")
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
    if sensor_of(path.name) not in ("accelerometer", "gravity"):
        return False
    return bool(companion_name(path.name, [Path(other).name for other in paths if Path(other).parent == path.parent]))


def _files_under(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        names = [name for name in names if _may_be_recording(name)]
        folders[:] = [
            name
            for name in sorted(folders, key=_natural_order)
            if not (name.startswith(_HIDDEN) or is_session_folder(Path(parent, name)))
        ]
        for name in sorted(names, key=_natural_order):
            if not (is_read_with_another(name, names) or is_phones_extra(Path(parent, name), names)):
                yield Path(parent, name)


def found_in_folders(paths: Iterable[PurePath]) -> list[PurePath]:
    """Given only the paths of a folder's files, picks those that a search of the folder would look at."""
    names: dict[PurePath, list[str]] = defaultdict(list)
    for path in paths:
        if _may_be_recording(path.name):
            names[path.parent].append(path.name)
    found = [
        folder / name
        for folder, own in names.items()
        if not any(part.startswith(_HIDDEN) for part in folder.parts)
        for name in own
        if not is_phones_extra(folder / name, own)
    ]
    return sorted(found, key=lambda path: _natural_order(str(path)))


def is_read_with_another(name: str, names: Sequence[str]) -> bool:
    if sensor_of(name) == "gyroscope":
        return is_uncalibrated_twin(name, names)
    return companion_name(name, names) is not None


def _may_be_recording(name: str) -> bool:
    return not name.startswith(_HIDDEN) and name.lower().endswith(_SUFFIXES + _SUFFIXES_OF_ANYTHING)


def _natural_order(name: str) -> list[str | int]:
    """Session_2 before Session_10."""
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", name.lower())]
