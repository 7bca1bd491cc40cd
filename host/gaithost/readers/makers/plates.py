"""A laboratory's force plates as a left and a right force."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from gaithost.events import SIDES, Side, other_side
from gaithost.readers.header import Header, listing
from gaithost.readers.headings import Meaning
from gaithost.readers.table import ReadingError


@dataclass(frozen=True)
class Plate:
    name: str
    side: Side | None
    vertical: int
    """The place of the column that its maker calls vertical."""
    shears: Sequence[int] = ()
    factor: float = 1.0


def with_plates(header: Header, plates: Sequence[Plate], usual_first: Side) -> Header:
    """Two plates whose names tell no side are taken in the usual order, with a warning."""
    named = [plate for plate in plates if plate.side]
    sides: dict[Side, Plate] = {plate.side: plate for plate in plates if plate.side}
    doubt = None
    if len(plates) == 2 and len(named) < 2:
        first = named[0] if named else plates[0]
        side = first.side or usual_first
        sides = {side: first, other_side(side): plates[plates[0] is first]}
        if not named:
            left, right = (f"{sides[side].name} (column {sides[side].vertical + 1})" for side in SIDES)
            doubt = (
                f"The file does not say which plate is under which foot. {left} was taken for the left and {right} "
                "for the right: if that is wrong, left and right are swapped in every figure."
            )
    elif len(named) != 2 or len(sides) != 2:
        return replace(header, refusal=_refusal(header, plates))
    meanings = dict(header.meanings)
    for side, plate in sides.items():
        meanings[plate.vertical] = Meaning(f"{side}_force_n", plate.factor)
        meanings |= {place: Meaning(f"{side}_shear{n}", plate.factor) for n, place in enumerate(plate.shears)}
    return replace(header, meanings=meanings, side_doubt=doubt, refusal=None)


def _refusal(header: Header, plates: Sequence[Plate]) -> ReadingError:
    names = listing([plate.name for plate in plates])
    if len(plates) == 1:
        return ReadingError(f"This {header.vendor} file has the force of one plate ({names}). Each foot needs its own.")
    return ReadingError(
        f"This {header.vendor} file has {len(plates)} forces, and does not say which is the left foot's and which the "
        f"right's: {names}.",
        f"Name them, as in --columns left_force_n={plates[0].vertical + 1},right_force_n={plates[1].vertical + 1}.",
    )
