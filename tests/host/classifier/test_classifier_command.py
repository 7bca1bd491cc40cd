import pytest

from gaithost.errors import InputError
from gaithost.readers.label_index import IndexEntry, read_label_index
from gaithost.readers.plain_csv import write_csv
from gaithost.reports.confusion import drawable
from gaithost.simulation import legs
from tests.support.command import gaithost, gaithost_json


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    folder, rows = tmp_path_factory.mktemp("walks"), ["label,file,subject,notes"]
    for person in (1, 2, 3):
        for gait in ("normal", "equinus"):
            write_csv(legs.generate(14, gait=gait, person=person, rate_hz=50), folder / f"{gait} {person}.csv")
            rows.append(f"{gait},{gait} {person}.csv,{person},")
    (folder / "index.csv").write_text("\n".join([*rows, "normal,absent.csv,4,"]))
    return folder / "index.csv"


def test_train_and_predict_go_on_past_a_bad_file(index, tmp_path):
    (summary,) = gaithost_json("classifier", "train", index, "--out", tmp_path / "model", expect=1)
    assert summary["labels"] == ["equinus", "normal"]
    assert [failure["file"] for failure in summary["failed"]] == [str(index.parent / "absent.csv")]

    walk = index.parent / "equinus 1.csv"
    bad, good = gaithost_json("classifier", "predict", tmp_path / "model", index, walk, expect=1)
    assert set(bad) == {"file", "error"}
    assert (good["file"], good["label"]) == (str(walk), "equinus")
    assert set(good["strides"][0]) == {"start_s", "end_s", "label"}
    text = gaithost("classifier", "predict", tmp_path / "model", walk).stdout
    assert all(words in text for words in ("most like equinus", "not a diagnosis", "simulated walks"))


def test_evaluate_prints_scores_and_draws_the_confusion(index, tmp_path):
    text = gaithost("classifier", "evaluate", index, "--stride-split", "--out", tmp_path, expect=1).stdout
    assert all(words in text for words in ("unseen people", "Precision", "Recall", "Confusion", "optimistic"))
    assert (tmp_path / "confusion.png").read_bytes().startswith(b"\x89PNG")


def test_a_label_that_no_font_can_draw_is_numbered_in_the_figure():
    assert drawable(["норма", "\U000e0fff"])[0] == ["норма", "label 2"]


def test_another_file_is_neither_overwritten_nor_taken_for_a_model(index):
    before = index.read_bytes()
    assert "left alone" in gaithost("classifier", "train", index, "--out", index, expect=2).stderr
    assert "not a gaithost model" in gaithost("classifier", "predict", index, index, expect=1).stderr
    assert index.read_bytes() == before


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
