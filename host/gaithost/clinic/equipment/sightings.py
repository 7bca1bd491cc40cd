"""What a board held at each contact. That bounds the time of a session which was logged with no clock."""

from datetime import datetime

from gaithost.clinic.database.tables import Device, now
from gaithost.devices.client import Session


def note_sightings(device: Device, on_board: list[Session], saved_through: int) -> None:
    """Notes the board's newest session at this contact, and drops the notes that can no longer date a session.

    Dropped are the numbers above the newest, which are from before a wipe, and all saved sessions but the last.
    """
    newest = max([saved_through, *(session.number for session in on_board)])
    numbers = [number for number in map(int, device.sightings) if number < newest]
    needed_from = max((number for number in numbers if number <= saved_through), default=0)
    kept = {str(number): device.sightings[str(number)] for number in numbers if number >= needed_from}
    device.sightings = kept | {str(newest): now().isoformat()}

    # A closed session never changes, so one of another size is another session, logged after a wipe.
    sizes = {str(session.number): session.size_bytes for session in on_board if not session.is_open}
    first = {number: seen for number, seen in device.first_sightings.items() if sizes.get(number) == seen["bytes"]}
    if last := max(sizes, key=int, default=None):
        first.setdefault(last, {"at": now().isoformat(), "bytes": sizes[last]})
    device.first_sightings = first


def last_seen_without(device: Device, number: int) -> datetime | None:
    return max((datetime.fromisoformat(at) for n, at in device.sightings.items() if int(n) < number), default=None)
