import pytest

from gaithost.errors import InputError
from gaithost.readers.label_index import IndexEntry, read_label_index


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_index_as_a_spreadsheet_saves_it(tmp_path, encoding):
    (tmp_path / "index.csv").write_bytes("Walks\r\nFile; Subject ;Label\r\n;;\r\nw\\a.csv;7;léger\r\n".encode(encoding))
    index = read_label_index(tmp_path / "index.csv")
    assert index.entries == [IndexEntry(tmp_path / "w" / "a.csv", "7", "léger")]
    assert ["léger" in warning for warning in index.warnings] == [True] * (encoding == "cp1252")


@pytest.mark.parametrize(("label", "encoding"), [("正常", "gbk"), ("норма", "cp1251"), ("łagodny", "cp1250")])
def test_another_code_page_is_read_on_its_own_computers_and_refused_elsewhere(tmp_path, monkeypatch, label, encoding):
    (tmp_path / "index.csv").write_bytes(f"file,subject,label\na.csv,1,{label}\n".encode(encoding))
    monkeypatch.setattr("locale.getencoding", lambda: encoding)
    assert read_label_index(tmp_path / "index.csv").entries[0].label == label
    monkeypatch.setattr("locale.getencoding", lambda: "utf-8")
    with pytest.raises(InputError, match=r"row 2 .* UTF-8"):
        read_label_index(tmp_path / "index.csv")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("file,label\na,b", "columns file, subject and label"),
        ("file,subject,label\n", "no walks"),
        ("file,subject,label\na,,c", "Row 2 .* no subject"),
        ("file,subject,label\na,b,c\na,b,d", "Row 3 .* again"),
    ],
)
def test_a_wrong_index_names_its_fault(tmp_path, text, cause):
    (tmp_path / "index.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_label_index(tmp_path / "index.csv")
