"""What an instrument supplies. Each subclasses this as `Instrument` in `firmware.instruments.NAME`."""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.interfaces import Board, Sensor
    from firmware.output import Output


class BaseInstrument:
    CHANNELS: "tuple[tuple[str, int], ...]" = ()
    """Each channel's plain CSV name and its counts per unit."""
    SETTINGS: "dict[str, tuple[Any, ...]]" = {}
    """By name: (default, lowest, highest) or (default, choices)."""
    TABLES: "tuple[tuple[str, tuple[tuple[str, Any], ...], bool], ...]" = ()
    """Name, columns, and whether rows are stored or only streamed. A column has counts per unit, or labels."""
    COMMANDS: "tuple[str, ...]" = ()
    """Methods that take a dict of arguments and return settings to save. They refuse with ValueError."""
    STORES_EVENTS = True
    """False where a table of the instrument's own holds the events and motor pulses more compactly."""
    CUES_STRIDES = False
    """True where the next pulse follows soon after the last, so that flash is written only just after one."""
    CUE_LEVEL: "Any" = None
    """The class that decides and logs the motor's level, where more than the setting does."""
    SPARE_BUFFERS = 0
    """Of 3 KB each, for the samples that come during a long pulse, when flash may not be written."""
    WEARABLE = False
    """True where a small cell has to last all day: the radio is then off unless it is wanted, and the clock slow."""
    motion: "Any" = None
    """Tells rest from movement, for an instrument that lets the board sleep at rest. See `ankle.motion.Motion`."""

    def __init__(self, settings: "dict[str, Any]", output: "Output") -> None:
        self.settings = settings
        self.output = output
        # The extra place at the end is for the time since the sample before.
        self.sample = array("h", [0] * (len(self.CHANNELS) + 1))
        # What the sensor fills. An instrument that converts raw counts gives itself another array.
        self.reading = self.sample
        self.motor = False
        self.keep_samples = False
        self.may_lack_channels = False

    def open_sensor(self, board: "Board") -> "Sensor":
        raise NotImplementedError

    def configure(self) -> None:
        """Called before the first sample, and after settings change."""

    def start_session(self, controller: "Any", header: "dict[str, Any]") -> None:
        """May add to the session's header."""

    def update(self, dt_ms: int) -> None:
        """Turns `reading` into `sample`, `motor` and rows for `output`, without allocating."""
        raise NotImplementedError

    def tend(self) -> None:
        """Called a few times a second, for what need not be checked with each sample."""

    def motor_switched(self, on: bool, tick: int) -> None:
        """What the motor really did, which settings, the battery or a fault can make differ from `motor`."""

    def finish(self) -> None:
        """The session ends: adds any row that is half made."""

    def warnings(self) -> "list[str]":
        return []

    def summary(self) -> "dict[str, Any]":
        """Figures for the board's status."""
        return {}
