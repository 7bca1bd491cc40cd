"""How a walk was made. Two figures can be compared only if their walks were made alike."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from gaithost.events import Side

Aid = Literal["none", "stick", "two_sticks", "crutch", "two_crutches", "frame", "rollator", "other"]
Orthosis = Literal["none", "ankle_foot", "ankle_brace", "boot", "knee", "other"]
Help = Literal["none", "supervision", "touch", "support"]
Pace = Literal["own", "fast"]
Setting = Literal["home", "clinic", "machine"]

TITLES = {"aid": "Walking aid", "orthosis": "Orthosis", "help": "Help given", "pace": "Pace", "setting": "Setting"}
WORDS: dict[str, dict[str, str]] = {
    "aid": {
        "none": "no aid", "stick": "a stick", "two_sticks": "two sticks", "crutch": "a crutch",
        "two_crutches": "two crutches", "frame": "a frame", "rollator": "a rollator", "other": "another aid",
    },
    "orthosis": {
        "none": "no orthosis", "ankle_foot": "an ankle-foot orthosis", "ankle_brace": "an ankle brace",
        "boot": "a walking boot", "knee": "a knee brace", "other": "another orthosis",
    },
    "help": {
        "none": "no help", "supervision": "supervision", "touch": "a steadying hand", "support": "physical support",
    },
    "pace": {"own": "own pace", "fast": "fast pace"},
    "setting": {"home": "at home", "clinic": "in the clinic", "machine": "on a machine"},
    "leg": {"left": "left leg", "right": "right leg"},
}  # fmt: skip
_UNSAID = {"course": "the usual walk"}
_KIND_OF_WALK = ("setting", "leg", "pace", "course")
CARRIED_OVER = ("aid", "orthosis", "help")
"""These hold from visit to visit until someone says otherwise."""


@dataclass(frozen=True)
class Conditions:
    """None is not recorded."""

    aid: Aid | None = None
    orthosis: Orthosis | None = None
    help: Help | None = None
    pace: Pace = "own"
    setting: Setting = "clinic"
    leg: Side | None = None
    """The one that wore a single sensor."""
    course: str | None = None
    """What else sets the walk apart, such as a test's unusual length."""

    @property
    def kind_of_walk(self) -> str:
        """Walks of different kinds never share a line in a chart."""
        return _told(self, _KIND_OF_WALK)

    @property
    def text(self) -> str:
        return _told(self, (*_KIND_OF_WALK, *CARRIED_OVER))

    def words(self, name: str) -> str:
        value = getattr(self, name)
        return WORDS.get(name, {}).get(value, value) if value else _UNSAID.get(name, f"{name} not recorded")


@lru_cache(maxsize=256)  # Every point of every chart asks, and a patient has only a few kinds of walk.
def _told(conditions: Conditions, names: tuple[str, ...]) -> str:
    """What is usual goes unsaid, except for walking with no aid."""
    values = {name: getattr(conditions, name) for name in names}
    said = (name for name, value in values.items() if value not in (None, "own") and (value != "none" or name == "aid"))
    return ", ".join(map(conditions.words, said))


def differences(before: Conditions, after: Conditions) -> list[str]:
    """Each as "a stick then, no aid now". What nobody recorded counts as none."""
    if before == after:
        return []
    return [
        f"{before.words(name)} then, {after.words(name)} now"
        for name in (*_KIND_OF_WALK, *CARRIED_OVER)
        if (getattr(before, name) or "none") != (getattr(after, name) or "none")
    ]
