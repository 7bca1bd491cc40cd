"""What the client needs of a cable or a radio."""

from typing import Protocol

from gaithost.errors import DeviceError


class LinkLost(DeviceError):
    """The board was there and is gone. Connecting again may bring it back."""


class Link(Protocol):
    """Carries whole frames, and may lose or damage them. `send` and `receive` are called from different threads."""

    name: str

    def send(self, frame: bytes) -> None: ...

    def receive(self, timeout_s: float) -> bytes | None: ...

    def close(self) -> None: ...
