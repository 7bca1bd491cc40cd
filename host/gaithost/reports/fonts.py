"""Fonts for names in any script: DejaVu, which comes with matplotlib, and then whatever this computer has."""

import unicodedata
from functools import cache
from pathlib import Path

from matplotlib import font_manager, get_data_path

FAMILY = "DejaVu Sans"
REGULAR = "DejaVuSans"


@cache
def family_with(letter: str) -> str | None:
    if letter.isspace() or unicodedata.category(letter) == "Cf" or has_letter(own_file(REGULAR), letter):
        return FAMILY
    upright = (font for font in font_manager.fontManager.ttflist if font.style == "normal")
    installed = sorted((font.name, font.fname) for font in upright if not font.fname.startswith(get_data_path()))
    return next((name for name, file in installed if has_letter(file, letter)), None)


def own_file(name: str) -> str:
    return str(Path(get_data_path(), "fonts", "ttf", f"{name}.ttf"))


def has_letter(file: str, letter: str) -> bool:
    try:
        return font_manager.get_font(file).get_char_index(ord(letter)) != 0
    except (OSError, RuntimeError):  # Removed or damaged since matplotlib listed it.
        return False
