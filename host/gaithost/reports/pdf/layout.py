"""Puts a Report on A4 pages."""

import warnings
from collections.abc import Iterator, Mapping
from io import BytesIO
from typing import Any

from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Spacer

from gaithost.reports.charts.model import COLOURS, Chart, Colour
from gaithost.reports.figures import png
from gaithost.reports.fonts import REGULAR
from gaithost.reports.pdf import fonts
from gaithost.reports.pdf.content import Figure, Letterhead, Report, Section, Table, Text
from gaithost.reports.pdf.text import lacks_a_font, text

_MARGIN, _FOOT = 17 * mm, 21 * mm
_WIDTH, _HEIGHT = A4[0] - 2 * _MARGIN, A4[1] - _MARGIN - _FOOT
_GAP = 4 * mm
_ALL = (0, 0), (-1, -1)
"""Every cell of a table."""
_CHART_WIDTH_IN = 10.0
_TALLEST_CHART = 0.5
_FULLEST = 1.06
_LEAST_ROOM = _HEIGHT / 4
_LOGO_BOX = 50 * mm, 14 * mm
_INK, _SOFT, _ACCENT = HexColor(COLOURS["ink"]), HexColor("#5c6875"), HexColor(COLOURS["accent"])
_RULE, _PALE, _WARN, _PALE_WARN = (HexColor(code) for code in ("#d5dbe2", "#f2f5f7", "#c98a1b", "#fdf5e6"))
_NO_FONT = "Some letters show as boxes, because the computer that made this report has no font for their script."
_SIMULATED = "Simulated data: this is not a real patient’s walk."


def _style(size: float, colour: Any = _INK, font: str = REGULAR, **others: Any) -> ParagraphStyle:
    return ParagraphStyle("", fontName=font, fontSize=size, leading=1.3 * size, textColor=colour, **others)


_BODY, _SMALL, _HEADING = _style(8.5), _style(6.8, _SOFT), _style(10, font=fonts.BOLD)


def pdf_bytes(report: Report, colours: Mapping[Colour, str] | None = None) -> bytes:
    """Draws with matplotlib, so only one thread at a time may call it."""
    fonts.register()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # The report itself says so.
        signature = [Spacer(0, 2 * _GAP), text("Date and signature: " + "_" * 50, _style(8, _SOFT))]
        blocks = [_opening(report), *(_section(each, colours) for each in report.sections)]
        blocks += [signature * report.is_signed, *(_section(chart, colours) for chart in report.signals)]
        pages = [[part for block in blocks for part in block]] if report.is_one_page else _pages(blocks)
        content = BytesIO()
        canvas = Canvas(content, A4, lang="en")
        canvas.setTitle(f"{report.title}: {report.name}")
        canvas.setCreator("gaithost")
        for number, flowables in enumerate(pages, start=1):
            frame = platypus.Frame(_MARGIN, _FOOT, _WIDTH, _HEIGHT, 0, 0, 0, 0)
            frame.addFromList([platypus.KeepInFrame(_WIDTH, _HEIGHT, flowables, mode="shrink")], canvas)
            _draw_footer(canvas, report, f"Page {number} of {len(pages)}")
            canvas.showPage()
        canvas.save()
    return content.getvalue()


def _pages(blocks: list[list[Flowable]]) -> list[list[Flowable]]:
    """Only a long table is split. A page that is a little too full is shrunk, which saves a nearly empty one."""
    pages: list[list[Flowable]] = [[]]
    for block in filter(None, blocks):
        if pages[-1] and _height_of(pages[-1] + block) > _FULLEST * _HEIGHT:
            start, block = _split(block, _HEIGHT - _height_of(pages[-1]))
            pages[-1] += start
            pages.append([])
        pages[-1] += block
    return pages


def _split(block: list[Flowable], room: float) -> tuple[list[Flowable], list[Flowable]]:
    """What stays on this page, and what goes on the next."""
    for at, part in enumerate(block):
        if isinstance(part, platypus.Table) and room > _LEAST_ROOM:
            halves = part.split(_WIDTH, room - _height_of(block[:at]))
            if len(halves) == 2:
                return [*block[:at], halves[0]], [halves[1], *block[at + 1 :]]
    return [], block


def _opening(report: Report) -> list[Flowable]:
    lacks_letters = any(map(lacks_a_font, _written(report)))
    notices = [*[_SIMULATED] * report.simulated, *report.warnings, *[_NO_FONT] * lacks_letters]
    return [
        *_letterhead(report.letterhead),
        text(report.title, _style(10, _ACCENT, fonts.BOLD)),
        text(report.name, _style(18, font=fonts.BOLD)),
        Spacer(0, 1 * mm),
        *(text(line, _BODY) for line in report.facts if line),
        *([Spacer(0, _GAP / 2), *_paragraphs(report.opening, 9.5)] if report.opening else []),
        *([Spacer(0, _GAP), _tiles(report.figures)] if report.figures else []),
        *([Spacer(0, _GAP * 0.7), _notices(notices)] if notices else []),
    ]


def _written(report: Report) -> Iterator[str]:
    """Every text in which a user's own words may stand."""
    yield from (report.letterhead.name, report.name, *report.facts, *report.opening, *report.warnings, report.footer)
    for section in report.sections:
        if isinstance(section, Text):
            yield from section.paragraphs
        elif isinstance(section, Table):
            yield from (*(cell for row in section.rows for cell in row), section.note)


def _letterhead(letterhead: Letterhead) -> list[Flowable]:
    if not (letterhead.name or letterhead.logo):
        return []
    logo = platypus.Image(BytesIO(letterhead.logo), *_LOGO_BOX, kind="proportional") if letterhead.logo else ""
    style: list[Any] = [("LINEBELOW", *_ALL, 0.6, _RULE), *_padding(0, 4), ("VALIGN", *_ALL, "MIDDLE")]
    cells = [text(letterhead.name, _style(11, font=fonts.BOLD)), logo]
    widths = [_WIDTH - _LOGO_BOX[0], _LOGO_BOX[0]]
    return [platypus.Table([cells], widths, style=[*style, ("ALIGN", *_ALL, "RIGHT")]), Spacer(0, _GAP)]


def _paragraphs(paragraphs: tuple[str, ...], size: float) -> list[Flowable]:
    return [part for each in paragraphs for part in (Spacer(0, size / 2.5), text(each, _style(size)))]


def _tiles(figures: tuple[Figure, ...]) -> Flowable:
    cells = [
        [
            text(figure.label, _style(8, _SOFT)),
            text(f"{figure.value} {figure.unit}", _style(15 if len(figures) < 4 else 12, font=fonts.BOLD)),
            text(figure.leaning, _style(8, font=fonts.BOLD)),
            text(figure.remark, _style(6.8)),
            text(figure.meaning, _SMALL),
        ]
        for figure in figures
    ]
    style: list[Any] = [("BACKGROUND", *_ALL, _PALE), ("INNERGRID", *_ALL, 6, "white"), *_padding(10, 7)]
    return platypus.Table([cells], _WIDTH / len(cells), style=style)


def _notices(notices: list[str]) -> Flowable:
    style: list[Any] = [("BACKGROUND", *_ALL, _PALE_WARN), ("LINEBEFORE", *_ALL, 2, _WARN, "butt"), *_padding(8, 3)]
    return platypus.Table([[text(notice, _style(8))] for notice in notices], _WIDTH, style=style)


def _section(section: Section, colours: Mapping[Colour, str] | None) -> list[Flowable]:
    if isinstance(section, Chart):
        return [Spacer(0, _GAP), _picture(section, colours)] if section.panels else []
    if isinstance(section, Text):
        heading = text(section.title, _style(max(10, section.size + 1.5), font=fonts.BOLD))
        return [Spacer(0, _GAP), heading, *_paragraphs(section.paragraphs, section.size)] if section.paragraphs else []
    if not section.rows:
        return []
    return [Spacer(0, _GAP), text(section.title, _HEADING), _table(section), Spacer(0, 3), text(section.note, _SMALL)]


def _picture(chart: Chart, colours: Mapping[Colour, str] | None) -> Flowable:
    picture = png(chart, colours=colours, width_in=_CHART_WIDTH_IN)
    return platypus.Image(BytesIO(picture), _WIDTH, _TALLEST_CHART * _HEIGHT, kind="proportional")


def _table(table: Table) -> Flowable:
    def cells(row: tuple[str, ...], *look: Any) -> list[Flowable]:
        flush_right = _style(*look, alignment=TA_RIGHT)
        return [text(cell, flush_right if at in table.numbers else _style(*look)) for at, cell in enumerate(row)]

    rows: list[list[Any]] = [cells(table.headings, 7, _SOFT, fonts.BOLD), *(cells(row, 7.4) for row in table.rows)]
    for row, (name, _, meaning) in zip(rows[1:], (row[0].partition("\n") for row in table.rows), strict=True):
        if meaning:
            row[0] = [text(name, _style(7.4)), text(meaning, _SMALL)]
    style: list[Any] = [("LINEBELOW", *_ALL, 0.3, _RULE), ("LINEBELOW", (0, 0), (-1, 0), 0.6, _SOFT), *_padding(4, 1.8)]
    widths = [_WIDTH * width / sum(table.widths) for width in table.widths]
    return platypus.Table(rows, widths, style=style, repeatRows=1)


def _draw_footer(canvas: Canvas, report: Report, page: str) -> None:
    """Each page says whose it is, as sheets get separated."""
    whose = text(f"{report.name[:80]}{' (simulated)' * report.simulated}", _style(6.8, _SOFT, fonts.BOLD))
    cells = [[whose, text(report.footer, _SMALL)], text(page, _style(6.8, _SOFT, alignment=TA_RIGHT))]
    style: list[Any] = [("LINEABOVE", *_ALL, 0.3, _RULE), *_padding(0, 3)]
    footer = platypus.Table([cells], [0.88 * _WIDTH, 0.12 * _WIDTH], style=style)
    footer.drawOn(canvas, _MARGIN, _FOOT - 2 * mm - footer.wrapOn(canvas, _WIDTH, _FOOT)[1])


def _padding(across: float, down: float) -> list[Any]:
    sides = {"LEFT": across, "RIGHT": across, "TOP": down, "BOTTOM": down}
    return [("VALIGN", *_ALL, "TOP"), *((f"{side}PADDING", *_ALL, points) for side, points in sides.items())]


def _height_of(flowables: list[Flowable]) -> float:
    return sum(flowable.wrap(_WIDTH, _HEIGHT)[1] for flowable in flowables)
