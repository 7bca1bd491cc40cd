"""Which channels each instrument needs and which it may have."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from gaithost.cue_log import CUE_CHANNELS
from gaithost.errors import InputError
from gaithost.events import SIDES
from gaithost.readers.table import ReadingError


@dataclass(frozen=True)
class _Channels:
    telling: str
    """A pattern for the names that only this instrument has."""
    needed: tuple[tuple[str, ...], ...]
    """Sets of patterns, one set of which must all be met."""
    optional: str


_IMU = "(gyro|acc|mag)_[xyz]_.*"
_CUE = "|".join(CUE_CHANNELS)
_CHANNELS = {
    "walker": _Channels(r"leg\d_force_n", (tuple(f"leg{leg}_force_n" for leg in "1234"),), f"{_IMU}|ecg_mv"),
    "hips": _Channels(
        ".*_hip_deg", (("left_hip_deg", "right_hip_deg"),), "support_pct|support_n|moving|distance_m|speed_m_s"
    ),
    "plates": _Channels(
        r"(left|right)_(force|sensor\d)_n",
        (("left_force_n", "right_force_n"), tuple(f"{side}_sensor{n}_n" for side in SIDES for n in "123456")),
        ".*_cop_.*|.*_plate_mm|support_n|machine_cycle_pct",
    ),
    "legs": _Channels(
        "(left|right)_gyro_.*", (("left_gyro_[xyz]_dps", "right_gyro_[xyz]_dps"),), f"(left|right)_{_IMU}|{_CUE}"
    ),
    "ankle": _Channels("gyro_.*", (("gyro_[xyz]_dps",),), f"acc_[xyz]_g|mag_[xyz]_.*|{_CUE}"),
}


def is_signal(name: str) -> bool:
    """Whether a column of this name shows that a table holds a recording."""
    return "acc_" in name or name.startswith(("axis_", "xsens_turn_")) or instrument_of([name]) is not None


def instrument_of(names: Collection[str]) -> str | None:
    told = [instrument for instrument, channels in _CHANNELS.items() if _matching(channels.telling, names)]
    return told[0] if told else None


def channels_of(instrument: str, filled: Collection[str], empty: Collection[str]) -> list[str]:
    """Those of the filled columns that the instrument uses. Raises InputError where one that it needs is missing."""
    channels = _CHANNELS[instrument]
    lacking = [[pattern for pattern in needed if not _matching(pattern, filled)] for needed in channels.needed]
    if all(lacking):
        nearest = min(zip(lacking, channels.needed, strict=True), key=lambda pair: len(pair[0]) / len(pair[1]))[0]
        listed = ", ".join(nearest).replace("[xyz]", "x/y/z")
        if all(_matching(pattern, empty) for pattern in nearest):
            raise InputError(f"The column {listed} is empty, and {instrument} needs it. Check the sensor's wiring.")
        other = instrument_of(filled)
        if other not in (None, instrument):
            raise InputError(
                f"The file has no column {listed}, which {instrument} needs. Its columns are those of {other}."
            )
        signal = re.sub(r"_(n|deg|x/y/z_dps)\b", "", listed).replace("_", " ")
        raise ReadingError(
            f"The file has no column for the {signal}, which {instrument} needs.", f"Name {listed} with --columns."
        )
    return _matching(f"{channels.telling}|{channels.optional}", filled)


def _matching(pattern: str, names: Collection[str]) -> list[str]:
    return [name for name in names if re.fullmatch(pattern, name)]
