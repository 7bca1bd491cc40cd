"""What a therapist asks of a live view."""

from typing import Annotated, Literal

from pydantic import Field

from gaithost.clinic.equipment.boards import BoardChoice
from gaithost.clinic.fields import Form, Id, Line, Name, Notes
from gaithost.clinic.records.sessions import SessionOptions
from gaithost.devices.cue import BLOCK_S, BLOCKS


class FromBoard(BoardChoice):
    kind: Literal["board"]


class FromPort(Form):
    kind: Literal["swalker", "plates"]
    """The SWalker's own messages, or plain CSV rows from force plates."""
    port: Name
    baud: Annotated[int, Field(ge=300, le=4_000_000)] = 115_200
    device_id: Id | None = None
    """The machine in the records, for its analysis settings."""
    header: Annotated[Notes, Field(max_length=2000)] = ""
    """The CSV header, for plates that do not send theirs."""


class FromSimulation(Form):
    kind: Literal["simulated"]
    instrument: str
    seed: Annotated[int, Field(ge=0, lt=2**32)] | None = None
    """The same number gives the same walk."""
    responds_to_cue: bool = False
    """For ankle and legs: the simulated patient walks faster while the motor runs."""


class FromSession(Form):
    kind: Literal["playback"]
    session_id: Id
    """What is played is saved for the same patient as a session of its own, which counts in no progress or export."""


class LiveForm(Form):
    source: Annotated[FromBoard | FromPort | FromSimulation | FromSession, Field(discriminator="kind")]
    patient_id: Id | None = None
    place: Line = ""
    notes: Notes = ""
    options: SessionOptions = SessionOptions()


class MarkerForm(Form):
    text: Name


class VibrationForm(Form):
    vibration_pct: Annotated[int, Field(ge=0, le=100)]


class LevelForm(VibrationForm):
    keep: bool = False
    """Whether the board keeps the level after the live view."""


class CueForm(Form):
    on: bool


class TrialForm(Form):
    vibration_pct: Annotated[int, Field(ge=1, le=100)] | None = None
    """By default the level last chosen in this view, or else the board's own."""
    blocks: int = BLOCKS
    block_s: int = BLOCK_S


class BlockPainForm(Form):
    block: int
    score: Annotated[int, Field(ge=0, le=10)] | None
    """Null takes the block's score back."""
