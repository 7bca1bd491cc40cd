import csv
from io import BytesIO, StringIO

from openpyxl import load_workbook

from gaithost.reports.spreadsheets import csv_bytes, xlsx_bytes

TEXTS = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1", "{=1}", "<r><t>a</t></r>", "http://example.org"]
ROWS = [{"=name": text, "number": -1.5} for text in TEXTS]


def test_text_never_becomes_a_formula_in_csv_and_negative_numbers_stay_numbers():
    header, *rows = csv.reader(StringIO(csv_bytes(ROWS).decode()))
    assert header == ["'=name", "number"]
    assert [row[0] for row in rows] == [f"'{text}" for text in TEXTS[:6]] + TEXTS[6:]
    assert {row[1] for row in rows} == {"-1.5"}


def test_text_stays_text_in_a_workbook():
    header, *rows = load_workbook(BytesIO(xlsx_bytes({"Sessions": ROWS})))["Sessions"].iter_rows()
    assert {row[0].data_type for row in (header, *rows)} == {"s"}
    assert [row[0].value.strip() for row in rows] == [text.strip() for text in TEXTS]
    assert {(row[1].value, row[0].hyperlink) for row in rows} == {(-1.5, None)}


def test_rows_may_differ_and_what_is_not_known_is_empty():
    rows = [{"a": float("nan")}, {"b": "Muñoz", "a": None}]
    assert csv_bytes(rows) == "a,b\r\n,\r\n,Muñoz\r\n".encode("utf-8-sig")
    assert list(load_workbook(BytesIO(xlsx_bytes({"S": rows})))["S"].values)[-1] == (None, "Muñoz")
