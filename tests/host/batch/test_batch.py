import os
from itertools import count
from pathlib import Path

import pytest

from gaithost import analysis
from gaithost.batch import workers
from gaithost.batch.distances import read_distances
from gaithost.batch.inputs import Input, inputs_of
from gaithost.batch.job import Job, Request, outcome_of
from gaithost.batch.results_folder import ResultsFolder
from gaithost.batch.workers import outcomes
from gaithost.errors import UsageError
from tests.support.files import SWALKER_HEADER, swalker_rows, text, workbook


def job_for(path, request=None):
    path.write_text(text([SWALKER_HEADER, *swalker_rows()]))
    return Job(Input(str(path), path.name), request or Request())


def test_a_folder_gives_its_recordings_in_natural_order(tmp_path):
    wanted = ["a.gaitlog", "Session_2.xlsx", "Session_10.XLSX", "phone/Gyroscope.csv"]
    others = ["~$Session_2.xlsx", "._a.csv", "photo.png", "b.gaitlog.part", "a-results/result.json", "a-results/e.csv"]
    others += [f"phone/{name}.csv" for name in ("Accelerometer", "GyroscopeUncalibrated", "Gravity", "meta/time")]
    for name in wanted + others:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    assert [one.name for one in inputs_of([str(tmp_path)])] == wanted
    assert [one.name for one in inputs_of([str(tmp_path / "S*")])] == wanted[1:3]


def test_files_of_one_name_are_told_apart_by_their_paths():
    assert [one.name for one in inputs_of(["a/1.csv", "b/1.csv", "b/2.csv"])] == ["a/1.csv", "b/1.csv", "2.csv"]


def test_distances_go_by_path_name_and_session(tmp_path):
    table = tmp_path / "distances.csv"
    table.write_text("File;Session;Distance (m)\nwalk;;6,5\nann\\Walk.xlsx;;8\nall.xlsx;7;10\nall.xlsx;8;\nlost;;1\n")
    distances = read_distances(table)
    files = [("bob/walk.xlsx", ""), ("ann/walk.xlsx", "3"), ("all.xlsx", "7"), ("all.xlsx", "8")]
    assert [distances.of(*file) for file in files] == [6.5, 8, 10, None]
    assert distances.unmatched([file for file, _ in files]) == ["lost"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [("a,b\n", "needs the columns"), ("file,distance_m\na,far\n", "Row 2"), ("file,distance_m\na,1\na,2\n", "second")],
)
def test_a_wrong_table_of_distances(tmp_path, content, cause):
    (tmp_path / "distances.csv").write_text(content)
    with pytest.raises(UsageError, match=cause):
        read_distances(tmp_path / "distances.csv")


def test_an_unexpected_exception_fails_only_its_file(tmp_path, monkeypatch):
    monkeypatch.setattr(analysis, "analyze", lambda *_: 1 / 0)
    assert "ZeroDivisionError" in outcome_of(job_for(tmp_path / "a.csv")).to_json()["error"]


class EndsItsProcess:
    def __reduce__(self):
        return os._exit, (1,)


def test_a_pool_keeps_the_order_and_outlives_a_process_that_dies(tmp_path):
    jobs = [job_for(tmp_path / "a.csv"), job_for(tmp_path / "b.csv", EndsItsProcess()), job_for(tmp_path / "c.csv")]
    first, second, third = (outcome.to_json() for outcome in outcomes(jobs, workers=2))
    assert [first, third] == [outcome.to_json() for outcome in outcomes(jobs[::2], workers=1)]
    assert "was ended" in second["error"]


def test_names_that_clash_get_their_own_folders_and_a_new_run_leaves_nothing_stale(tmp_path):
    folder = ResultsFolder(tmp_path)
    for name, session in (("walk.csv", ""), ("WALK.xlsx", ""), ("all.xlsx", "../7")):
        folder.add(name, session, {}, {"file": name}, {"old.csv": b""})
    assert {path.name for path in tmp_path.iterdir()} == {"walk-results", "WALK-2-results", "all-.._7-results"}
    (tmp_path / "walk-results" / "my notes.txt").touch()
    ResultsFolder(tmp_path).add("walk.csv", "", {}, {}, {"new.csv": b""})
    assert {path.name for path in (tmp_path / "walk-results").iterdir()} == {"my notes.txt", "new.csv", "result.json"}


def test_the_users_own_summary_is_not_overwritten(tmp_path):
    Path(tmp_path, "summary.csv").write_text("patient,remark\n1,fine\n")
    with pytest.raises(UsageError, match="would be overwritten"):
        ResultsFolder(tmp_path)


@pytest.mark.parametrize("worth_a_pool_s", [1e9, 0])
def test_reading_ahead_and_changing_to_a_pool_give_what_one_core_gives(tmp_path, monkeypatch, worth_a_pool_s):
    paths = [tmp_path / f"{number}.xlsx" for number in range(6)]
    for strides, path in enumerate(paths[:4], start=5):
        path.write_bytes(workbook(Session=[SWALKER_HEADER, *swalker_rows(strides=strides)]))
    paths[4].write_bytes(paths[0].read_bytes()[:500])
    jobs = [Job(Input(str(path), path.name), Request()) for path in (paths[4], paths[5], *paths[:4])]
    alone = [outcome.to_json() for outcome in outcomes(jobs, workers=1)]
    assert ["error" in outcome for outcome in alone] == [True, True, False, False, False, False]

    monkeypatch.setattr(workers, "_cores", lambda: 2)
    monkeypatch.setattr(workers, "perf_counter", count().__next__)
    monkeypatch.setattr(workers, "_WORTH_A_POOL_S", worth_a_pool_s)
    assert [outcome.to_json() for outcome in outcomes(jobs)] == alone
