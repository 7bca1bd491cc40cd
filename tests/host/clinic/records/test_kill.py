import json
import subprocess
import sys
from pathlib import Path

import numpy as np

from gaithost.clinic.equipment.board_care import Pairing, pair
from gaithost.clinic.equipment.boards import Boards
from gaithost.clinic.records.sessions import get_recording, list_sessions
from gaithost.readers.plain_csv import write_csv
from tests.support.clinic import walk
from tests.support.command import GAITHOST

ABSENT, WHOLE = [0, 0, 0], [1, 1, 1]


def deaths(url, source):
    command = [sys.executable, "-m", "tests.support.dying", url, str(source)]
    done = subprocess.run(command, cwd=Path(__file__).parents[4], capture_output=True, text=True, timeout=280)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_a_killed_import_leaves_the_session_whole_or_absent(database, actor, url, tmp_path):
    write_csv(walk(), tmp_path / "walk.csv")
    left = [death["rows"] for death in deaths(url, tmp_path / "walk.csv")]
    assert left.count(ABSENT) >= 4 and left[-2:] == [WHOLE, WHOLE]
    assert all(rows in (ABSENT, WHOLE) for rows in left)
    np.testing.assert_allclose(
        get_recording(database, actor, only_id(database, actor)).time_s, walk().time_s, atol=1e-4
    )


def test_a_killed_download_leaves_the_session_whole_or_absent_and_on_the_board(database, actor, url, tmp_path):
    write_csv(walk(), tmp_path / "walk.csv")
    command = [*GAITHOST, "simulate", "ankle", "--raw", "--play", tmp_path / "walk.csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as board:
        try:
            port = board.stdout.readline().strip()
            pair(Boards(database, tmp_path), actor, Pairing(address=port), may_name_port=True)
            left = deaths(url, port)
        finally:
            board.terminate()
    assert all(death["rows"] in (ABSENT, WHOLE) for death in left)
    before_it_is_stored = [death["on_board"] for death in left if death["rows"] == ABSENT]
    assert len(before_it_is_stored) >= 5 and all(on_board == ["unsaved"] for on_board in before_it_is_stored)
    assert {"rows": WHOLE, "on_board": ["unsaved"]} in left
    assert left[-1] == {"rows": WHOLE, "on_board": []}
    assert len(get_recording(database, actor, only_id(database, actor)).time_s) == len(walk().time_s)


def only_id(database, actor):
    [session] = list_sessions(database, actor).items
    return session.id
