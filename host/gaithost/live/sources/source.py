"""What all sources have in common."""

from abc import ABC, abstractmethod

from gaithost.devices.live import Row, Samples
from gaithost.events import Side
from gaithost.live.sources.motor import Motor
from gaithost.recording import Recording


class Source(ABC):
    """One thread reads it. Its times rise and start near zero, and its channels have the plain CSV's names."""

    def __init__(self, name: str, about: Recording) -> None:
        self.name = name
        self.about = about
        """What is known beforehand: instrument, settings and leg, and for a playback the samples too."""
        self.side: Side | None = None
        """Set for each of two boards that make one `legs` recording."""
        self.is_board = False
        """A board sends its own events and motor state, and keeps in its log what a lost link misses."""
        self.is_connected = True
        self.has_ended = False
        self.battery_pct: int | None = None
        self.motor: Motor | None = None
        """Only an ankle board has one."""
        self.notes: list[str] = []
        """What is wrong with it at present."""

    @abstractmethod
    def read(self, timeout_s: float) -> Samples | Row | None:
        """A lost link is no error: it gives None, and connects again by itself."""

    def close(self) -> None:
        self.is_connected = False
