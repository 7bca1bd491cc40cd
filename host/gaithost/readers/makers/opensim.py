"""OpenSim's .mot and .sto: text up to `endheader`, then one table. Its Y axis points up."""

import re
from dataclasses import replace
from math import degrees

from gaithost.readers.header import Header, labels, listing, text_of
from gaithost.readers.headings import Meaning, compact
from gaithost.readers.makers.plates import Plate, with_plates
from gaithost.readers.sensor_names import side_in
from gaithost.readers.table import NoRecordingError, Table

_HIP = re.compile(r"(?:.*/)?hip_flex(?:ion)?_([lr])(?:/value)?", re.IGNORECASE)
_VERTICAL = re.compile(r"(.*force.*?_v|.*(?:ground_force|grf).*?_f?)y", re.IGNORECASE)
# The tools that write speeds, torques and errors give those columns the names of the angles.
_OTHER_TITLE = re.compile(
    r"speeds|accelerations|(actuator|joint|generalized|inversedynamics|position|static|control).*", re.IGNORECASE
)
_OTHER_NAME = re.compile(r".*_(u|dudt|force|speed|power|controls|activation|perr)\.sto", re.IGNORECASE)


def header_of(table: Table) -> Header | None:
    rows = table.head
    end = next((place for place, row in enumerate(rows) if row and str(row[0]).strip().lower() == "endheader"), None)
    if end is None:
        return None
    below = [place for place in range(end + 1, len(rows)) if any(rows[place])]
    if not below:
        return None
    row = next((place for place in below if "time" in " ".join(labels(rows[place])).lower().split()), below[0])
    names = labels(rows[row])
    if len(names) == 1:  # Tabs between the headings and spaces between the numbers, or the reverse.
        names = names[0].split()
    meanings = {place: Meaning("time_s", 1.0) for place, name in enumerate(names) if name.lower() == "time"}
    refusal = NoRecordingError(
        f"This OpenSim file has neither ground reaction forces nor hip angles. Its columns are: {listing(names)}. "
        "Use the forces' file, or the result of inverse kinematics.",
        names,
        "Other columns can be named with --columns.",
    )
    header = Header(names, row + 1, rows[row + 1 :], meanings, preamble=text_of(rows[:end]), refusal=refusal)
    return with_opensim_signals(header, table.name)


def with_opensim_signals(plain: Header, file_name: str) -> Header:
    """Finds the signals by OpenSim's headings, which a CSV made from its files keeps. Unchanged if there are none."""
    header = replace(plain, vendor="OpenSim", is_interpreted=True, refusal=None)
    names, preamble = [name.replace(" ", "_") for name in header.names], header.preamble
    is_other = _OTHER_TITLE.fullmatch(compact(preamble.partition("\n")[0])) or _OTHER_NAME.fullmatch(file_name)
    hips = {
        place: Meaning(f"{side_in(match[1])}_hip_deg", _angle_factor(preamble))
        for place, name in enumerate(names)
        if not is_other and (match := _HIP.fullmatch(name))
    }
    if plates := _plates(names):
        with_forces = with_plates(header, plates, "right")
        if not (with_forces.refusal and hips):
            return with_forces
    return replace(header, meanings={**header.meanings, **hips}) if hips else plain


def _angle_factor(preamble: str) -> float | None:
    if stated := re.search(r"indegrees\W*(yes|no)|angles are in (degrees|radians)", preamble.lower()):
        return 1.0 if stated[0].endswith(("yes", "degrees")) else degrees(1)
    return None


def _plates(names: list[str]) -> list[Plate]:
    plates = []
    for place, name in enumerate(names):
        if (match := _VERTICAL.fullmatch(name)) and not re.search("torque|moment", name.lower()):
            beside = (at for at in (place - 1, place + 1) if 0 <= at < len(names))
            shears = [at for at in beside if names[at][:-1] == match[1]]
            plates.append(Plate(name, side_in(name), place, shears))
    return plates
