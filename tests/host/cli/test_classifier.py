import pytest

from gaithost.readers.plain_csv import write_csv
from gaithost.simulation import legs
from tests.support.command import gaithost_here, gaithost_json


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
    (summary,) = gaithost_json("classifier", "train", index, "--out", tmp_path / "model", expect=1, run=gaithost_here)
    assert summary["labels"] == ["equinus", "normal"]
    assert [failure["file"] for failure in summary["failed"]] == [str(index.parent / "absent.csv")]

    walk = index.parent / "equinus 1.csv"
    bad, good = gaithost_json("classifier", "predict", tmp_path / "model", index, walk, expect=1)
    assert set(bad) == {"file", "error"}
    assert (good["file"], good["label"]) == (str(walk), "equinus")
    assert set(good["strides"][0]) == {"start_s", "end_s", "label"}
    text = gaithost_here("classifier", "predict", tmp_path / "model", walk).stdout
    assert all(words in text for words in ("most like equinus", "not a diagnosis", "simulated walks"))


def test_evaluate_prints_scores_and_draws_the_confusion(index, tmp_path):
    text = gaithost_here("classifier", "evaluate", index, "--stride-split", "--out", tmp_path, expect=1).stdout
    assert all(words in text for words in ("unseen people", "Precision", "Recall", "Confusion", "optimistic"))
    assert (tmp_path / "confusion.png").read_bytes().startswith(b"\x89PNG")


def test_another_file_is_neither_overwritten_nor_taken_for_a_model(index):
    before = index.read_bytes()
    assert "left alone" in gaithost_here("classifier", "train", index, "--out", index, expect=2).stderr
    assert "not a gaithost model" in gaithost_here("classifier", "predict", index, index, expect=1).stderr
    assert index.read_bytes() == before
