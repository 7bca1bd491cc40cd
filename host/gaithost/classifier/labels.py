"""Labels are the clinic's own words. Only a side in them means something here."""

import re

UNSURE = "unsure"
SUGGESTED_LABELS = (
    "normal",
    "very_slow",
    "parkinsonian",
    "hemiplegic_left",
    "hemiplegic_right",
    "equinus",
    "gluteus_maximus_left",
    "gluteus_maximus_right",
    "running",
)
"""The nine gaits of Leite et al. (2019)."""

# The letter of "L5", "L-dopa" or "l'ataxie" is no side.
_LETTER = r"[lr](?!\d|['\u2019]|[-_ ]dopa)"
_SIDE = re.compile(rf"(?<![^\W\d_])(?i:left|right|{_LETTER})(?![^\W\d_])|(?<![A-Z])(?:Left|Right)(?![a-z])")
_OTHER = {"left": "right", "right": "left", "l": "r", "r": "l"}


def mirrored_label(label: str) -> str:
    """The label of the same gait with the legs swapped: `Left foot drop` becomes `Right foot drop`."""

    def swap(match: re.Match[str]) -> str:
        word, other = match[0], _OTHER[match[0].lower()]
        return other.upper() if word.isupper() else other.capitalize() if word[0].isupper() else other

    return _SIDE.sub(swap, label)


def without_side(label: str) -> str:
    """The same text for a label and its mirror image."""
    return min(label.casefold(), mirrored_label(label).casefold())
