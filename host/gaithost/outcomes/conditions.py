"""How a walk was made. Two figures can be compared only if their walks were made alike."""

from dataclasses import dataclass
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
        return ", ".join(self.words(name) for name in ("setting", "leg", "pace", "course") if self._stands_out(name))

    @property
    def text(self) -> str:
        return ", ".join([self.kind_of_walk, *(self.words(name) for name in CARRIED_OVER if self._stands_out(name))])

    def words(self, name: str) -> str:
        value = getattr(self, name)
        return WORDS.get(name, {}).get(value, value) if value else _UNSAID.get(name, f"{name} not recorded")

    def _stands_out(self, name: str) -> bool:
        value = getattr(self, name)
        return value not in (None, "own") and (value != "none" or name == "aid")


def differences(before: Conditions, after: Conditions) -> list[str]:
    """Each as "a stick then, no aid now". What nobody recorded counts as none."""
    return [
        f"{before.words(name)} then, {after.words(name)} now"
        for name in ("setting", "leg", "pace", "course", *CARRIED_OVER)
        if (getattr(before, name) or "none") != (getattr(after, name) or "none")
    ]
