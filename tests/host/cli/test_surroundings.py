"""What is wrong around the command is named, or does no harm."""

import errno
from pathlib import Path

from gaithost.readers.plain_csv import csv_bytes
from tests.support.clinic import walk
from tests.support.command import gaithost, gaithost_here


def test_a_users_own_firmware_py_is_not_taken_for_ours(tmp_path):
    (tmp_path / "firmware.py").write_text("raise SystemExit('The wrong firmware')")
    (tmp_path / "walk.csv").write_bytes(csv_bytes(walk()))
    assert gaithost("replay", "walk.csv", cwd=tmp_path).stdout


def test_a_full_disk_under_the_results_is_named(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "walk.csv").write_bytes(csv_bytes(walk()))
    monkeypatch.setattr(Path, "write_bytes", full)
    said = gaithost_here("analyze", tmp_path / "walk.csv", "--out", tmp_path / "results", expect=1).stderr
    assert str(tmp_path / "results") in said and "No space left" in said and "another program" not in said
