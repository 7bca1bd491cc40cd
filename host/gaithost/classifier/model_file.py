"""The model file: a zip of one JSON document and raw little-endian arrays. Reading it runs no code."""

import json
import zipfile
import zlib
from dataclasses import asdict
from io import BytesIO
from math import isfinite
from pathlib import Path
from typing import Any

import numpy as np

from gaithost.classifier.forest import Forest
from gaithost.classifier.limits import model_limits
from gaithost.classifier.model import Model
from gaithost.classifier.novelty import KnownWalks
from gaithost.errors import InputError

SUFFIX = ".gaitmodel"
_FORMAT, _VERSION = "gaithost gait classifier", 1
_MOST_BYTES = 500_000_000
_ARRAY_TYPES = {
    "roots": "<i4", "children": "<i4", "feature": "<i4", "threshold": "<f4", "shares": "<f4",
    "usual_values": "<f8", "centres": "<f8", "weights": "<f8",
}  # fmt: skip
_FOREIGN = "This is not a gaithost model file; make one with `gaithost classifier train`."
_DAMAGED = "The model file is damaged; copy it again, or train it anew."
_READ_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    OSError,
    OverflowError,
    RuntimeError,
    TypeError,
    ValueError,
)


def model_bytes(model: Model) -> bytes:
    arrays = {**asdict(model.forest), **asdict(model.known), "usual_values": model.usual_values}
    document = {
        "format": _FORMAT,
        "version": _VERSION,
        **model.summary(),
        "warnings": list(model.warnings),
        "features": model.feature_names,
        "novelty_limit": model.known.limit,
        "limps": dict(model.limps),
    }
    data = BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("model.json", json.dumps(document, indent=1, allow_nan=False))
        for name, kind in _ARRAY_TYPES.items():
            archive.writestr(f"{name}.bin", arrays[name].astype(kind).tobytes())
    return data.getvalue()


def read_model(data: bytes) -> Model:
    if not _starts_like_a_model(data):
        raise InputError(_FOREIGN)
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_BYTES:
                raise InputError(_FOREIGN)
            document = json.loads(archive.read("model.json"), parse_constant=int)
            if not isinstance(document, dict) or document.get("format") != _FORMAT:
                raise InputError(_FOREIGN)
            if document["version"] > _VERSION:
                raise InputError("The model file was made by a newer gaithost; update gaithost to open it.")
            arrays = {name: np.frombuffer(archive.read(f"{name}.bin"), kind) for name, kind in _ARRAY_TYPES.items()}
        return _checked_model(document, arrays)
    except _READ_ERRORS as error:
        raise InputError(_DAMAGED) from error


def save_model(model: Model, path: Path) -> None:
    """An older model at the same path stays whole until the new one is."""
    partial = path.with_name(f"{path.name}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(model_bytes(model))
        partial.replace(path)
    except OSError as error:
        raise InputError(f"The model cannot be written to {path}: {error.strerror}.") from error


def load_model(path: Path) -> Model:
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise InputError(_FOREIGN)
        return read_model(path.read_bytes())
    except OSError as error:
        raise InputError(f"The model {path} cannot be read: {error.strerror}.") from error


def is_model_file(path: Path) -> bool:
    """By its first bytes, so a damaged model counts, and so does an empty file."""
    try:
        with path.open("rb") as file:
            return _starts_like_a_model(head) if (head := file.read(64)) else True
    except OSError:
        return False


def _starts_like_a_model(data: bytes) -> bool:
    return data.startswith(b"PK") and b"model.json" in data[:64]


def _checked_model(document: dict[str, Any], arrays: dict[str, Any]) -> Model:
    labels, names, warnings = (_texts(document[key]) for key in ("labels", "features", "warnings"))
    forest = Forest(
        arrays["roots"],
        arrays["children"].reshape(-1, 2),
        arrays["feature"],
        arrays["threshold"],
        arrays["shares"].reshape(-1, len(labels)),
    )
    known = KnownWalks(arrays["centres"].reshape(-1, len(names)), arrays["weights"], float(document["novelty_limit"]))
    training, unseen_people = dict(document["training"]), dict(document["unseen_people"])
    if not (
        all(np.isfinite(array).all() for array in arrays.values())
        and forest.is_sound(len(names), len(labels))
        and len(arrays["usual_values"]) == len(known.weights) == len(names)
        and len(known.centres)
        and isfinite(known.limit)
        and known.limit > 0
        and isinstance(training["people"], int)
        and isinstance(unseen_people["macro_f1"], int | float | None)
    ):
        raise InputError(_DAMAGED)
    simulated = bool(document["simulated"])
    model_limits(unseen_people)  # A damaged score raises here, and not in a prediction.
    limps = {str(label): int(limp) for label, limp in dict(document.get("limps", {})).items()}
    usual_values = arrays["usual_values"]
    return Model(labels, names, usual_values, forest, known, simulated, training, unseen_people, warnings, limps=limps)


def _texts(items: Any) -> tuple[str, ...]:
    if not isinstance(items, list) or not all(isinstance(item, str) for item in items):
        raise InputError(_DAMAGED)
    return tuple(items)
