from io import BytesIO

import pytest
from matplotlib import font_manager
from pypdf import PdfReader

from gaithost.reports.fonts import FAMILY, family_with
from gaithost.reports.pdf.content import Report, Text
from gaithost.reports.pdf.layout import pdf_bytes


def page_with(name, note=""):
    report = Report("Gait session", name, sections=(Text("Notes", (note,)),))
    [page] = PdfReader(BytesIO(pdf_bytes(report))).pages
    return page


@pytest.fixture
def no_other_fonts(monkeypatch):
    family_with.cache_clear()
    manager = font_manager.fontManager
    monkeypatch.setattr(manager, "ttflist", [font for font in manager.ttflist if font.name == FAMILY])
    yield
    family_with.cache_clear()


@pytest.mark.parametrize(
    "name", ["Łąka Ñandú Őz Việt", "Ασθενής Пациент", "患者 たなか 환자", '<b>&amp; <img src="x"/> $a^$ <font']
)
def test_a_name_is_read_back_as_it_was_written(no_other_fonts, name):
    text = page_with(name, name).extract_text()
    assert "".join(text.split()).count("".join(name.split())) == 3
    assert "boxes" not in text


@pytest.mark.parametrize("name", ["مريض تجريبي", "מטופל 1 $a^$"])
def test_a_right_to_left_name_is_drawn_as_outlines_over_its_text(name):
    drawing = page_with(name, f"{name} " * 20).get_contents().get_data().decode("latin-1")
    assert f"<FEFF{name.encode('utf-16-be').hex()}>" in drawing
    assert drawing.count("ActualText") > 3, "the long note is broken into lines"
    assert drawing.count(" c") > 100


def test_a_script_with_no_font_is_named_as_such_and_can_still_be_copied(no_other_fonts):
    page = page_with("रोगी")
    assert "no font for their script" in " ".join(page.extract_text().split())
    assert "रोगी".encode("utf-16-be").hex() in page.get_contents().get_data().decode("latin-1")
