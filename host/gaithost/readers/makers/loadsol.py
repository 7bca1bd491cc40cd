"""novel's loadsol insoles as text: for each insole a time, its zones' forces and their total, under its name."""

import re
from dataclasses import replace

from gaithost.readers.header import Header, labels
from gaithost.readers.headings import Meaning, compact
from gaithost.readers.makers.plates import Plate, with_plates
from gaithost.readers.sensor_names import side_in
from gaithost.readers.table import ReadingError, Table

_ZONE = re.compile("heel|fore|front|rear|hind|mid|medial|lateral|toe", re.IGNORECASE)


def header_of(table: Table) -> Header | None:
    rows = table.head
    row = next((place for place, cells in enumerate(rows) if cells and str(cells[0]).strip() == "Time[secs]"), 0)
    parts = labels(rows[row]) if row else []
    times = [place for place, part in enumerate(parts) if part == "Time[secs]"]
    forces = [place for place, part in enumerate(parts) if compact(part) == "forcen"]
    if not forces:
        return None
    owners = labels(rows[row - 1], len(parts))
    if len(filled := list(filter(None, owners))) == len(forces):  # Where spaces separate, empty cells are lost.
        owners = [filled[forces.index(place)] if place in forces else "" for place in range(len(parts))]
    names = [f"{owner} {part}".strip() for owner, part in zip(owners, parts, strict=False)]
    meanings = {times[0]: Meaning("time_s", 1.0)}
    header = Header(names, row + 1, rows[row + 1 :], meanings, vendor="loadsol", is_interpreted=True)
    plates, clocks = [], {}
    for first, stop in zip(times, [*times[1:], len(parts)], strict=True):
        own = [place for place in forces if first < place < stop]
        totals = [place for place in own if not _ZONE.search(owners[place])]
        if own and not totals:
            cause = "This loadsol export has the forces of the insoles' zones, but not their totals. Export those too."
            return replace(header, refusal=ReadingError(cause))
        # Insoles that share one time column follow each other under it.
        for total in {side_in(owners[place]): place for place in totals if owners[place]}.values() or totals[-1:]:
            plates.append(Plate(owners[total] or parts[total], side_in(owners[total]), total))
            clocks[total] = first
    header = with_plates(header, plates, "left")
    own_clocks = {
        clocks[place]: Meaning(meaning.name.replace("force_n", "time_s"), 1.0)
        for place, meaning in header.meanings.items()
        if clocks.get(place, times[0]) != times[0]
    }
    return replace(header, meanings={**header.meanings, **own_clocks})
