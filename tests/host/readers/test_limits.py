from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from xlsxwriter import Workbook

from gaithost.errors import InputError
from gaithost.readers import limits, read, read_bytes, text_table
from tests.support.files import SWALKER_HEADER, swalker_rows, text, workbook

ROWS = [SWALKER_HEADER, *swalker_rows(strides=1)]


def test_a_file_past_the_limits_is_refused(monkeypatch):
    monkeypatch.setattr(text_table, "MOST_ROWS", 10)
    with pytest.raises(InputError, match="limit is 10 rows"):
        read_bytes("a.csv", text(ROWS).encode())
    monkeypatch.setattr(limits, "MOST_FILE_BYTES", 100)
    with pytest.raises(InputError, match="too large"):
        read_bytes("a.csv", text(ROWS).encode())


def test_an_endless_line_is_refused():
    with pytest.raises(InputError, match="line is longer"):
        read_bytes("a.csv", b"1," * 200_000)


def test_a_workbook_that_unpacks_to_something_huge_is_refused():
    file = BytesIO(workbook(Session=ROWS))
    with ZipFile(file, "a", ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b" " * 25_000_000)
    with pytest.raises(InputError, match="unpacks to 25 MB"):
        read_bytes("a.xlsx", file.getvalue())


def test_a_stray_cell_in_the_far_corner_is_refused_before_the_sheet_is_loaded():
    file = BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "time_s")
        sheet.write("CZ1000000", 1)
    with pytest.raises(InputError, match="stray cells"):
        read_bytes("a.xlsx", file.getvalue())


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read(tmp_path)


@pytest.mark.parametrize("clean", [text(ROWS).encode(), workbook(Session=ROWS)], ids=["text", "workbook"])
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 60), st.binary(max_size=4)), min_size=1, max_size=5))
def test_damage_gives_a_sound_recording_or_a_refusal(clean, edits):
    data = clean
    for share, length, filler in edits:
        place = int(share * len(data))
        data = data[:place] + filler + data[place + length :]
    try:
        recordings = read_bytes("damaged", data)
    except InputError:
        return
    for recording in recordings:
        assert recording.time_s[0] == 0
        assert (recording.time_s[1:] > recording.time_s[:-1]).all()
        assert {len(values) for values in recording.channels.values()} == {len(recording.time_s)}


def zipped(members):
    file = BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def open_document(*rows):
    """Each row is how often it repeats, how many empty cells lead it, and its values."""

    def cell(value):
        kind = "string" if isinstance(value, str) else f'float" office:value="{value}'
        return f'<table:table-cell office:value-type="{kind}"><text:p>{value}</text:p></table:table-cell>'

    def gap(count):
        return f'<table:table-cell table:number-columns-repeated="{count}"/>' * (count > 0)

    body = "".join(
        f'<table:table-row table:number-rows-repeated="{times}">'
        f"{gap(empty)}{''.join(map(cell, values))}</table:table-row>"
        for times, empty, values in rows
    )
    sheet = f'<office:spreadsheet><table:table table:name="S">{body}</table:table></office:spreadsheet>'
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    content = f"<office:document-content><office:body>{sheet}</office:body></office:document-content>"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def with_far_cell(place, value):
    file = BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate(ROWS):
            sheet.write_row(line, 0, row)
        sheet.write(place, value, book.add_format({"bold": True}))
    return file.getvalue()


TABLE = [(1, 0, row) for row in ROWS]
STRAYS = {
    "xlsx, far down": lambda: with_far_cell("AB100000", 1),
    "xlsx, far right": lambda: with_far_cell("XFD500", "x"),
    "ods, far down": lambda: open_document(*TABLE, (1_000_000, 9, []), (1, 4, [1])),
    "ods, one value repeated": lambda: open_document(*TABLE, (1_000_000, 0, [1, 2, 3])),
    "xlsb": lambda: zipped({"xl/worksheets/sheet1.bin": b"\0\4\xff\xff\x0f\0" + b"\2\4\x1b\0\0\0"}),
}


@pytest.mark.parametrize("kind", STRAYS)
def test_a_nearly_empty_sheet_is_refused_unloaded(kind, monkeypatch):
    monkeypatch.setattr("gaithost.readers.workbook.CalamineWorkbook", None)
    with pytest.raises(InputError, match="stray cells"):
        read_bytes("walk", STRAYS[kind]())


def test_far_cells_with_a_format_and_no_value_do_no_harm():
    for data in (with_far_cell("AB100000", None), open_document(*TABLE, (1_048_000, 1024, []))):
        assert len(read_bytes("walk", data)[0].time_s) == len(ROWS) - 1


@pytest.mark.parametrize("rate_hz", ["0.01", "1e-9", "0.1"])
def test_a_rate_that_would_spread_a_few_rows_over_days_is_refused(rate_hz):
    data = text([["gyro_y_dps", "acc_x_g"], *([n % 7, 1] for n in range(1800))]).encode()
    with pytest.raises(InputError, match="sample rate would be"):
        read_bytes("a.csv", data, columns={"rate_hz": rate_hz})


def test_a_clock_with_a_row_a_minute_is_refused():
    rows = [[f"2024-01-01 {n // 60:02}:{n % 60:02}:00", n % 7] for n in range(1400)]
    with pytest.raises(InputError, match=r"sample rate would be 0\.017 Hz"):
        read_bytes("a.csv", text([["time", "gyro_y_dps"], *rows]).encode())


def test_too_many_values_are_refused_by_the_first_block(monkeypatch):
    monkeypatch.setattr(text_table, "MOST_VALUES", 1000)
    monkeypatch.setattr(text_table.TextTable, "_clean_block", None)
    with pytest.raises(InputError, match="limit is 500 rows"):
        read_bytes("a.csv", text([["time_s", "gyro_y_dps"], *([n, 1] for n in range(2000))]).encode())


@pytest.mark.parametrize(
    ("offset", "value", "cause"), [(10, 9, "Deflate64"), (10, 98, "rare method"), (8, 1, "password")]
)
def test_an_archive_that_cannot_be_unpacked_says_why(offset, value, cause):
    data = bytearray(zipped({"walk.csv": text(ROWS)}))
    data[data.rindex(b"PK\1\2") + offset] = value
    with pytest.raises(InputError, match=cause):
        read_bytes("walk.zip", bytes(data))
