"""The folder that `--out` names: a summary, and a subfolder for each session. It overwrites only earlier results."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from gaithost.errors import GaithostError, InputError, UsageError
from gaithost.readers.containers import tables_in
from gaithost.readers.headings import compact
from gaithost.reports.export import SUMMARY_STARTS, summary_table
from gaithost.reports.spreadsheets import Rows, csv_bytes, xlsx_bytes

_SUMMARIES = ("summary.csv", "summary.xlsx")
_SESSION_SUFFIX = "-results"
_RESULT_FILE = "result.json"


def is_summary(headings: Sequence[Any]) -> bool:
    """Whether a header is that of our summary, or of the SWalker script's."""
    names = {compact(str(heading)) for heading in headings}
    return any(names >= {compact(name) for name in start} for start in SUMMARY_STARTS)


def is_session_folder(folder: Path) -> bool:
    return folder.name.endswith(_SESSION_SUFFIX) and (folder / _RESULT_FILE).is_file()


class ResultsFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._rows: list[Mapping[str, Any]] = []
        self._failures: list[Mapping[str, Any]] = []
        self._taken: set[str] = set()
        if path.is_file():
            raise UsageError(f"{path} is a file. The results need a folder.")
        try:
            path.mkdir(parents=True, exist_ok=True)
            for name in _SUMMARIES:
                _check_replaceable(path / name)
        except OSError as error:
            raise UsageError(_cannot_write(path, error)) from error

    @property
    def summaries(self) -> list[Path]:
        return [self.path / name for name in _SUMMARIES]

    def add(
        self, name: str, session: str, result: Mapping[str, Any], row: Mapping[str, Any], files: Mapping[str, bytes]
    ) -> None:
        self._rows.append(row)
        folder = self._free_folder(name, session)
        listing = json.dumps({**result, "exported": list(files)}).encode()
        try:
            _clear(folder)
            folder.mkdir(exist_ok=True)
            for file, content in {_RESULT_FILE: listing, **files}.items():
                (folder / file).write_bytes(content)
        except OSError as error:
            raise GaithostError(_cannot_write(folder, error)) from error

    def add_failure(self, name: str, session: str, error: str) -> None:
        self._failures.append({"file": name, "session": session, "error": error})

    def write_summary(self) -> None:
        rows = summary_table(self._rows)
        sheets: dict[str, Rows] = {"Sessions": rows, **({"Not analysed": self._failures} if self._failures else {})}
        contents = csv_bytes(rows, () if rows else SUMMARY_STARTS[0]), xlsx_bytes(sheets)
        try:
            for path, content in zip(self.summaries, contents, strict=True):
                path.write_bytes(content)
        except OSError as error:
            raise GaithostError(_cannot_write(self.path, error)) from error

    def _free_folder(self, name: str, session: str) -> Path:
        """Named after the file, in characters that every system allows, and numbered where names clash."""
        stem = _fit(name.removesuffix(Path(name).suffix))[-80:] + (f"-{_fit(session)[:30]}" if session else "")
        stem, count = stem.lstrip(".-") or "session", 1
        while True:
            folder = self.path / f"{stem}{f'-{count}' if count > 1 else ''}{_SESSION_SUFFIX}"
            if folder.name.lower() not in self._taken and (is_session_folder(folder) or not folder.exists()):
                self._taken.add(folder.name.lower())
                return folder
            count += 1


def _fit(text: str) -> str:
    return re.sub(r"[^\w.-]+", "_", text)


def _check_replaceable(path: Path) -> None:
    if not path.exists():
        return
    with path.open("r+b") as file:  # Fails now, and not after all the work, if Excel has it open.
        try:
            ours = all(is_summary(table.head[0]) or table.name == "Not analysed" for table in tables_in("", file))
        except InputError:
            ours = path.stat().st_size == 0
    if not ours:
        raise UsageError(f"{path} is not a summary of gaithost's and would be overwritten. Choose another folder.")


def _clear(folder: Path) -> None:
    """Removes the files of the last run, so that none outlives the figures that it belongs to."""
    try:
        exported = json.loads((folder / _RESULT_FILE).read_bytes())["exported"]
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return
    for file in folder.iterdir():
        if file.name in exported:
            file.unlink()


def _cannot_write(folder: Path, error: OSError) -> str:
    """A disk that fills in the middle of a file does not say which file that is."""
    remedy = " If it is open in another program, close it." if isinstance(error, PermissionError) else ""
    return f"{error.filename or folder} cannot be written: {error.strerror}.{remedy}"
