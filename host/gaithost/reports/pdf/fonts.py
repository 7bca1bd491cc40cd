"""Fonts for names in any script: DejaVu, which comes with matplotlib, and then whatever this computer has."""

import unicodedata
from functools import cache
from pathlib import Path

from matplotlib import font_manager, get_data_path
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

FAMILY = "DejaVu Sans"
REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
# Every PDF reader supplies these, so they need no font here. The encoding tells which letters each has.
_READERS_FONTS = {"HeiseiKakuGo-W5": "shift_jis", "STSong-Light": "gbk", "HYGothic-Medium": "cp949"}


@cache
def register() -> None:
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(TTFont(name, _own_file(name)))
    for name in _READERS_FONTS:
        pdfmetrics.registerFont(UnicodeCIDFont(name))


def is_plain(letter: str) -> bool:
    """Whether it can be set as it is, from left to right, in our own font."""
    return letter.isspace() or (_has(_own_file(BOLD), letter) and not is_right_to_left(letter))


def is_right_to_left(letter: str) -> bool:
    return unicodedata.bidirectional(letter) in ("R", "AL")


@cache
def family_with(letter: str) -> str | None:
    if letter.isspace() or unicodedata.category(letter) == "Cf" or _has(_own_file(REGULAR), letter):
        return FAMILY
    upright = (font for font in font_manager.fontManager.ttflist if font.style == "normal")
    installed = sorted((font.name, font.fname) for font in upright if not font.fname.startswith(get_data_path()))
    return next((name for name, file in installed if _has(file, letter)), None)


def readers_font_with(letter: str) -> str | None:
    return next((name for name, encoding in _READERS_FONTS.items() if letter.encode(encoding, "ignore")), None)


def _own_file(name: str) -> str:
    return str(Path(get_data_path(), "fonts", "ttf", f"{name}.ttf"))


def _has(file: str, letter: str) -> bool:
    try:
        return font_manager.get_font(file).get_char_index(ord(letter)) != 0
    except (OSError, RuntimeError):  # Removed or damaged since matplotlib listed it.
        return False
