"""Selective repeat over notifications, which may be dropped but never overtake each other.

    packet   turn, number, data     a packet keeps its number; every transmission takes a new turn
    probe    turn                   asks for a receipt
    receipt  turn, number, held     the last turn seen, the first number missing, a bit for each later one held

A packet is lost if a receipt names its turn, or a later one, without holding it. So nothing that arrived is sent twice.
"""

from gaitcore import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

HEADER_BYTES = 2
WINDOW = 32
RECEIPT_BYTES = 2 + WINDOW // 8

_WINDOW_BYTES = const(4096)
_BURST_BYTES = const(80)  # A pass ends after this much: a radio behind a UART holds the main loop for 0.1 ms a byte.
_FIRST_PROBE_MS = const(30)
_LAST_PROBE_MS = const(500)
_DUE = -1
_HELD = -2


class Sender:
    def __init__(self, notify: "Callable[[bytes | bytearray], bool]") -> None:
        """`notify` returns False if the radio has no room; the packet is then offered again later."""
        self._notify = notify
        self._waiting = b""
        self._packets: list[bytearray] = []
        self._states: list[int] = []  # For each packet: the turn it last went out in, _DUE or _HELD.
        self._first_number = 0
        self._turn = 0
        self._quiet_ms = 0
        self._probe_after_ms = _FIRST_PROBE_MS

    def waiting_bytes(self) -> int:
        return len(self._waiting)

    def write(self, data: bytes) -> None:
        self._waiting += data

    def take_receipt(self, receipt: bytes) -> None:
        if len(receipt) != RECEIPT_BYTES:
            return
        arrived = (receipt[1] - self._first_number) & 0xFF
        if arrived > len(self._packets):
            return
        self._first_number = receipt[1]
        del self._packets[:arrived]
        del self._states[:arrived]
        for index in range(len(self._states)):
            turn = self._states[index]
            if receipt[2 + (index >> 3)] >> (index & 7) & 1:
                self._states[index] = _HELD
            elif turn >= 0 and (receipt[0] - turn) & 0xFF < 0x80:
                self._states[index] = _DUE
        self._probe_after_ms = _FIRST_PROBE_MS

    def send(self, packet_bytes: int, elapsed_ms: int) -> None:
        self._cut_packets(packet_bytes)
        if not self._packets:
            return
        self._quiet_ms += elapsed_ms
        sent_bytes = 0
        while sent_bytes < _BURST_BYTES and _DUE in self._states:
            index = self._states.index(_DUE)
            packet = self._packets[index]
            packet[0] = (self._turn + 1) & 0xFF
            if not self._notify(packet):
                return
            self._turn = self._states[index] = packet[0]
            self._quiet_ms = 0
            sent_bytes += len(packet)
        if self._quiet_ms >= self._probe_after_ms and self._notify(bytes((self._turn,))):
            self._quiet_ms = 0
            self._probe_after_ms = min(2 * self._probe_after_ms, _LAST_PROBE_MS)

    def _cut_packets(self, packet_bytes: int) -> None:
        size = packet_bytes - HEADER_BYTES
        window = min(WINDOW, _WINDOW_BYTES // packet_bytes)
        taken = 0
        while taken < len(self._waiting) and len(self._packets) < window:
            number = (self._first_number + len(self._packets)) & 0xFF
            self._packets.append(bytearray(bytes((0, number)) + self._waiting[taken : taken + size]))
            self._states.append(_DUE)
            taken += size
        if taken:
            self._waiting = self._waiting[taken:]


class Receiver:
    def __init__(self) -> None:
        self._turn = 0
        self._missing = 0
        self._held: dict[int, bytes] = {}

    def take(self, packet: bytes) -> bytes:
        """The bytes that this notification completes, in order."""
        if packet:
            self._turn = packet[0]
        if len(packet) > HEADER_BYTES and (packet[1] - self._missing) & 0xFF < WINDOW:
            self._held[packet[1]] = packet[HEADER_BYTES:]
        data = b""
        while self._missing in self._held:
            data += self._held.pop(self._missing)
            self._missing = (self._missing + 1) & 0xFF
        return data

    def receipt(self) -> bytes:
        held = sum(1 << ((number - self._missing) & 0xFF) for number in self._held)
        return bytes((self._turn, self._missing)) + held.to_bytes(WINDOW // 8, "little")
