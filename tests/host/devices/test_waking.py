"""Waiting for a board whose radio is off, with a stand-in for the scanner."""

from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from gaithost.cli import device
from gaithost.clinic.equipment import board_care
from gaithost.devices import ble
from gaithost.errors import DeviceError
from gaithost.simulation.board import SimulatedBoard
from tests.support.clinic import add_users, make_site, use_quick_hashes, walk


@pytest.fixture
def sleeper(monkeypatch):
    """A board that is heard once `wakes()` is true."""
    with SimulatedBoard(walk(duration_s=5.0)) as board:
        sleeper = SimpleNamespace(id=board.hardware.id, wakes=lambda: True, board=board)
        heard = {sleeper.id: ble.Nearby(sleeper.id, "ankle", -50, None)}
        monkeypatch.setattr(ble, "_listen", lambda *_: heard if sleeper.wakes() else {})
        monkeypatch.setattr(ble, "link_to", lambda *_: board.connect())
        monkeypatch.setattr(ble, "FileKeys", lambda: {sleeper.id: "code"})
        monkeypatch.setattr(board_care, "pair_by_code", lambda code, board_id, keys: keys.put(board_id, code))
        yield sleeper


def test_a_command_says_how_to_wake_the_board_and_waits_for_it(sleeper):
    sleeper.wakes = iter([False, False, False, True]).__next__
    done = CliRunner().invoke(device.app, ["status", "--json"])
    assert done.exit_code == 0 and done.output.count("turn it upside down") == 1 and sleeper.id in done.output


def test_a_program_is_not_kept_waiting_and_is_told_how_to_wake_the_board(sleeper):
    sleeper.wakes = iter([False]).__next__
    with pytest.raises(DeviceError, match="To wake an ankle board, turn it upside down"):
        ble.open_ble(sleeper.id)


def test_the_clinic_names_the_device_that_it_waits_for_until_it_wakes(sleeper, tmp_path, monkeypatch):
    use_quick_hashes(monkeypatch)
    site = make_site(tmp_path)
    boards, actor, asked = site.boards, add_users(site.database)["therapist"], []
    paired = board_care.pair(
        boards, actor, board_care.Pairing(address=f"bluetooth:{sleeper.id}", code="c", name="Cue 3")
    )
    sleeper.wakes = lambda: asked.extend(boards.requests_to_wake()) or len(asked) > 2
    assert board_care.read_status(boards, actor, paired.id).connection.state == "reachable"
    assert asked[0].startswith("Waiting for Cue 3. To wake it, turn") and not boards.requests_to_wake()
    site.database.close()
