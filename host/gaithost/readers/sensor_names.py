"""What a sensor's name tells of where it was worn, and which of a file's sensors are the two legs."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from gaithost.events import SIDES, Side
from gaithost.readers.header import Header, listing
from gaithost.readers.headings import Meaning, meaning_of, spelt_out
from gaithost.readers.table import ReadingError

_SIDES: dict[Side, str] = {
    "left": "left|links|gauche|izquierd[ao]|izq|lt|l",
    "right": "right|rechts|droite?|derech[ao]|rt|r",
}
_SHANK, _FOOT = "shank|ankle|tibia|shin|calf|lowerleg|leg", "foot|shoe|heel"
_ELSEWHERE = "thigh|femur|upper|knee|hip|pelvis|lumbar|sacrum|back|waist|chest|sternum|trunk|head|wrist|arm|hand"
_PLACE = re.compile(rf"({'|'.join(_SIDES.values())})?({_SHANK}|{_FOOT}|{_ELSEWHERE}|[sf])?|\d+")
_STARTS_A_MOTION = re.compile("gyr|acc|ang|rot|mag|[ag][xyz]$|[xyz]$")


def words_of(name: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", spelt_out(name))]


def side_in(name: str) -> Side | None:
    """The side that a sensor's name tells, as in Left Ankle, WT901-L, RShank or LF."""
    words = words_of(name)
    site = f"({_SHANK}|{_FOOT}|{_ELSEWHERE}|[sf]|belt|plate|z)?"
    sides = [side for side in SIDES if any(re.fullmatch(f"({_SIDES[side]}){site}", word) for word in words)]
    return sides[0] if len(sides) == 1 else None


def legs_among(names: Collection[str]) -> dict[Side, str]:
    """Both legs where they can be had, and shanks before feet. Empty where the names leave a doubt."""
    sites: dict[int, list[tuple[Side, str]]] = defaultdict(list)
    for name in names:
        text = "".join(words_of(name))
        if (side := side_in(name)) and not re.search(_ELSEWHERE, text):
            sites[0 if re.search(_SHANK, text) else 2 if re.search(f"{_FOOT}|^[lr]f$", text) else 1].append(
                (side, name)
            )
    clear = [dict(sites[site]) for site in sorted(sites) if len(dict(sites[site])) == len(sites[site])]
    legs = max(clear, key=len, default={})
    # Beside one named leg, a sensor with a mere number may well be the other.
    is_placed = all(side_in(name) or re.search(_ELSEWHERE, name.lower()) for name in names)
    return legs if len(legs) == 2 or is_placed else {}


def with_named_sensors(header: Header, headings: Sequence[str]) -> Header:
    """For sensors side by side, each with its name in its headings. Unchanged if there is no such gyroscope."""
    sensors: dict[str, dict[int, Meaning]] = defaultdict(dict)
    for place, heading in enumerate(headings):
        if found := next(_motions(heading), None):
            sensors[found[0]][place] = found[1]
    names = [name for name, own in sensors.items() if any(one.name.startswith("gyro_") for one in own.values())]
    if not any(names):
        return header
    chosen = {f"{side}_": name for side, name in legs_among(names).items()} or ({"": names[0]} if not names[1:] else {})
    meanings = {place: one for place, one in header.meanings.items() if not re.search("gyro_|acc_|mag_", one.name)}
    if len(names) == 1:  # An accelerometer with no name belongs to the only gyroscope.
        kinds = {one.name for one in sensors[names[0]].values()}
        sensors[names[0]] |= {place: one for place, one in sensors[""].items() if one.name not in kinds}
    for prefix, name in chosen.items():
        meanings |= {place: replace(one, name=prefix + one.name) for place, one in sensors[name].items()}
    meanings |= _clocks(headings, chosen)
    refusal = ReadingError(
        f"The file holds {'two' if len(names) == 2 else len(names)} sensors, and their names do not say which is on "
        f"which leg: {listing(names)}.",
        "Name their columns, as in --columns left_gyro_y_dps=6,right_gyro_y_dps=12.",
    )
    return replace(header, meanings=meanings, is_interpreted=True, refusal=None if chosen else refusal)


def _motions(heading: str) -> Iterator[tuple[str, Meaning]]:
    """Each way to read a heading as a sensor's name and an axis of its gyroscope, accelerometer or magnetometer."""
    words = words_of(heading[:100])
    for first in (place for place, word in enumerate(words) if _STARTS_A_MOTION.match(word)):
        # What follows may hold the sensor's place, but nothing unknown: that might be a unit.
        rest = words[first:]
        for own in (rest, [word for word in rest if word.isdecimal() or len(word) < 2 or not _PLACE.fullmatch(word)]):
            for stop in range(len(own), 0, -1):
                meaning = meaning_of(" ".join(own[:stop]))
                if meaning and meaning.name.startswith(("gyro_", "acc_", "mag_")):
                    yield " ".join(words[:first] + [word for word in rest if word not in own[:stop]]), meaning
                if not _PLACE.fullmatch(own[stop - 1]):
                    break


def _clocks(headings: Sequence[str], legs: Mapping[str, str]) -> dict[int, Meaning]:
    """The legs' own time columns. The first becomes the recording's."""
    clocks: dict[int, Meaning] = {}
    for prefix, name in legs.items():
        for place, heading in enumerate(headings):
            words = words_of(heading)
            meaning = meaning_of(" ".join(word for word in words if word not in name.split()))
            if meaning and meaning.name == "time_s" and set(name.split()) <= set(words):
                clocks[place] = replace(meaning, name=f"{prefix}time_s" if clocks else "time_s", rank=-1)
                break
    return clocks
