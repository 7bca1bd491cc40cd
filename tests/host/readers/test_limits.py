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
