"""Files that are not read, called by their names, with what to export in their place."""

import re
from pathlib import PurePath

from gaithost.readers.table import NoRecordingError, Table

_FROM_THE_LAB = "Export the force plates or the hip angles as CSV from Vicon Nexus, or as OpenSim's .mot."
_AS_CSV = "Export the samples as CSV."
# What it is, how it starts, its suffixes, and the remedy.
_KINDS = (
    ("a MATLAB file", rb"MATLAB \d\.\d MAT", ".mat", "Save the samples as CSV with headings, as writetable does."),
    ("a C3D file", rb"[\x01-\x08]P.{0,20}\x00", ".c3d", _FROM_THE_LAB),
    ("an HDF5 file, as APDM's programs write", rb"\x89HDF", "", _AS_CSV),
    ("an Xsens recording", rb"\xfa\xff", ".mtb", "Export it from MT Manager as text, with the rate of turn."),
    ("an Xsens MVN recording", rb".{0,200}<mvnx", ".mvn", "Export the hip angles or a shank's gyroscope as CSV."),
    ("a Qualisys project file", None, ".qtm", _FROM_THE_LAB),
    ("one of Vicon's own files", None, ".x1d .x2d", _FROM_THE_LAB),
    ("an Axivity recording", None, ".cwa", _AS_CSV),
    ("a Parquet file", rb"PAR1[\x00-\x1f]", "", _AS_CSV),
    ("a NumPy file", rb"\x93NUMPY", "", _AS_CSV),
    ("a JSON file", rb'\s*(\[\s*)?\{\s*"[^\n]*\Z|\s*(\[\s*)?\{\s*\n\s*"', "", _AS_CSV),
    ("a PDF", rb"%PDF", "", "A report holds no samples. " + _AS_CSV),
    ("an archive that is not a zip", rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a", "", "Unpack it first."),
)
_MARKER = re.compile(r"(?<![A-Za-z])[LR][._]?(ASIS?|PSIS?|HEE|Heel|TOE|KNE|ANK)(?![A-Za-z])")
_MARKER_FILES = {"PathFileType": "TRC", "NO_OF_MARKERS": "Qualisys", "Format Version": "OptiTrack"}


def check_kind(name: str, head: bytes) -> None:
    """A suffix counts only for what is not text, as a CSV may have any name."""
    suffix = PurePath(name).suffix.lower() if b"\0" in head and not head.startswith((b"PK", b"\xff\xfe")) else None
    for kind, start, suffixes, remedy in _KINDS:
        if (start and re.match(start, head, re.DOTALL)) or suffix in suffixes.split():
            raise NoRecordingError(f"This is {kind}, which gaithost does not read. {remedy}")


def markers_in(table: Table) -> NoRecordingError | None:
    """For a table in which no signal is known."""
    for row in table.head[:30]:
        if row and row[0] in _MARKER_FILES:
            return markers_error(_MARKER_FILES[row[0]])
        if len({match[0] for cell in row if (match := _MARKER.search(str(cell)))}) > 2:
            return markers_error("motion capture")
    return None


def markers_error(maker: str) -> NoRecordingError:
    return NoRecordingError(f"This {maker} file holds marker positions, which are not analysed. {_FROM_THE_LAB}")
