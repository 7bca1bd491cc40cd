"""The walker and its user: from the options, else from what came with the recording, else the defaults."""

from dataclasses import dataclass

from gaitcore.walker.balance import Frame
from gaitcore.walker.settings import FRAME_SETTINGS, frame_of
from gaithost.events import SIDES, Side
from gaithost.options import Options
from gaithost.physics import GRAVITY_M_S2
from gaithost.recording import Recording

_JUDGED_BY = {"front_width_mm", "rear_width_mm", "frame_length_mm", "frame_kg", "cell_offsets_n"}


@dataclass(frozen=True)
class Setup:
    frame: Frame
    cell_capacity_n: float
    injured: Side | None
    weight_kg: float | None
    cell_offsets_n: list[float] | None
    """None where no calibration was given."""
    compass_offset_ut: list[float]
    differs_from_board: bool
    """Whether a given geometry or calibration is not the one that came with the recording."""

    @property
    def frame_n(self) -> float:
        return self.frame.weight_dn / 10


def setup_of(recording: Recording, options: Options) -> Setup:
    given = {name: value for name, value in options.settings.items() if value is not None}
    values = {**{name: limits[0] for name, limits in FRAME_SETTINGS.items()}, **recording.settings, **given}
    injured = options.injured or values.get("injured")
    return Setup(
        frame=frame_of(values),
        cell_capacity_n=values["cell_capacity_kg"] * GRAVITY_M_S2,
        injured=injured if injured in SIDES else None,
        weight_kg=options.weight_kg or values.get("weight_kg") or None,
        # A tared board sends the very forces that it judged by.
        cell_offsets_n=values.get("cell_offsets_n", [0.0] * 4 if values.get("tared") else None),
        compass_offset_ut=values.get("compass_offset_ut", [0.0] * 3),
        differs_from_board=any(given[name] != recording.settings.get(name) for name in given.keys() & _JUDGED_BY),
    )
