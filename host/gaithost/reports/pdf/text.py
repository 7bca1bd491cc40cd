"""Text that stays text: markup in it means nothing, and every script keeps its shapes and direction."""

import unicodedata
from collections.abc import Iterator
from itertools import groupby
from typing import Final
from xml.sax.saxutils import escape

from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath, text_to_path
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Flowable, Paragraph

from gaithost.reports.fonts import FAMILY, REGULAR, family_with
from gaithost.reports.pdf import fonts

_INVISIBLE: Final = 3
_FILL_NON_ZERO: Final = 1


def text(words: str, style: ParagraphStyle) -> Flowable:
    others = {letter for letter in words if not fonts.is_plain(letter)}
    is_for_the_reader = all(not family_with(letter) and fonts.readers_font_with(letter) for letter in others)
    if not is_for_the_reader:
        return _Shaped(words, style)
    runs = groupby(words, lambda letter: fonts.readers_font_with(letter) if letter in others else None)
    marked = (
        f'<font name="{font}">{escape("".join(run))}</font>' if font else escape("".join(run)) for font, run in runs
    )
    return Paragraph("".join(marked).replace("\n", "<br/>"), style)


def lacks_a_font(words: str) -> bool:
    others = {letter for letter in words if not fonts.is_plain(letter)}
    missing = {letter for letter in others if not family_with(letter)}
    return bool(missing) and (missing != others or not all(map(fonts.readers_font_with, missing)))


class _Shaped(Flowable):
    """reportlab neither joins letters nor sets them from right to left. matplotlib does, so its outlines are drawn,
    with the text behind them for searching and copying."""

    def __init__(self, words: str, style: ParagraphStyle) -> None:
        super().__init__()
        families = dict.fromkeys([FAMILY, *filter(None, map(family_with, words))])
        weight = "bold" if style.fontName == fonts.BOLD and len(families) == 1 else "normal"
        self._font = FontProperties(family=list(families), weight=weight, size=style.fontSize)
        self._words, self._style = words, style
        self._lines: list[str] = []

    def wrap(self, aW: float, aH: float) -> tuple[float, float]:
        if aW != self.width:
            self._lines = [line for part in self._words.split("\n") for line in self._broken(part, aW)]
        self.width, self.height = aW, len(self._lines) * self._style.leading
        return self.width, self.height

    def draw(self) -> None:
        self.canv.setFillColor(self._style.textColor)
        for row, line in enumerate(self._lines):
            if line.strip():
                x = self.width - self._width_of(line) if self._style.alignment == TA_RIGHT else 0
                self._draw_line(line, x, self.height - row * self._style.leading - self._style.fontSize)

    def _draw_line(self, line: str, x: float, y: float) -> None:
        canvas, outline = self.canv, self.canv.beginPath()
        # The escape keeps matplotlib from reading a formula between dollar signs.
        letters, at = TextPath((x, y), line.replace("$", r"\$"), prop=self._font), [x, y]
        for values, code in letters.iter_segments(simplify=False):
            points = values.tolist()
            if code == Path.MOVETO:
                outline.moveTo(*points)
            elif code == Path.LINETO:
                outline.lineTo(*points)
            elif code == Path.CURVE4:
                outline.curveTo(*points)
            elif code == Path.CURVE3:  # PDF has only cubic curves.
                handles = ((end + 2 * pull) / 3 for end, pull in zip(at + points[2:], points[:2] * 2, strict=True))
                outline.curveTo(*handles, *points[2:])
            at = points[-2:]
        canvas.drawPath(outline, stroke=0, fill=1, fillMode=_FILL_NON_ZERO)
        canvas.saveState()
        canvas.setFont(REGULAR, self._style.fontSize)
        canvas.addLiteral(f"/Span <</ActualText <FEFF{line.encode('utf-16-be').hex()}>>> BDC")
        canvas.drawString(x, y, line, mode=_INVISIBLE)
        canvas.addLiteral("EMC")
        canvas.restoreState()

    def _broken(self, paragraph: str, width: float) -> Iterator[str]:
        line = ""
        for piece in self._pieces(paragraph, width):
            if line and self._width_of((line + piece).rstrip()) > width:
                yield line.rstrip()
                line = ""
            line += piece
        yield line.rstrip()

    def _pieces(self, paragraph: str, width: float) -> Iterator[str]:
        """Words, or single letters with their marks where a script has no spaces."""
        for word in paragraph.split():
            if self._width_of(word) <= width:
                yield f"{word} "
                continue
            starts = [at for at, letter in enumerate(word) if not at or unicodedata.category(letter)[0] != "M"]
            yield from (f"{word} "[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True))

    def _width_of(self, line: str) -> float:
        return text_to_path.get_text_width_height_descent(line, self._font, ismath=False)[0]
