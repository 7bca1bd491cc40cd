"""The fonts of a PDF: our own, which it embeds, and those that its reader supplies."""

import unicodedata
from functools import cache

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

from gaithost.reports.fonts import REGULAR, has_letter, own_file

BOLD = "DejaVuSans-Bold"
# Every PDF reader supplies these, so they need no font here. The encoding tells which letters each has.
_READERS_FONTS = {"HeiseiKakuGo-W5": "shift_jis", "STSong-Light": "gbk", "HYGothic-Medium": "cp949"}


@cache
def register() -> None:
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(TTFont(name, own_file(name)))
    for name in _READERS_FONTS:
        pdfmetrics.registerFont(UnicodeCIDFont(name))


def is_plain(letter: str) -> bool:
    """Whether it can be set as it is, from left to right, in our own font."""
    return letter.isspace() or (has_letter(own_file(BOLD), letter) and not is_right_to_left(letter))


def is_right_to_left(letter: str) -> bool:
    return unicodedata.bidirectional(letter) in ("R", "AL")


def readers_font_with(letter: str) -> str | None:
    return next((name for name, encoding in _READERS_FONTS.items() if letter.encode(encoding, "ignore")), None)
