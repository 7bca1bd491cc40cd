"""What the releases left in a board's flash, under today's firmware."""

import shutil
import sys
import zipfile
from dataclasses import replace
from hashlib import sha256
from importlib import import_module
from types import SimpleNamespace

from firmware.storage import Storage
from firmware.storage.fat import FatStorage
from firmware.storage.pairing import Pairing
from gaithost.devices.download import fetch
from gaithost.devices.keys import FileKeys
from gaithost.readers.board_log import parse_board_log
from gaithost.simulation import ankle
from tests.support.boards import Bench
from tests.support.released import STORED

CODE = "ABCD-EFGH-JKMN-PQRS"


def switched_on(storage):
    """Checks the settings and the code, then has the wearer walk. Gives every session with its bytes."""
    bench = Bench(replace(ankle.generate(15), leg=None), storage)  # With a leg, the bench would set it.
    assert Pairing(storage).code == CODE
    with bench.client() as client:
        settings = client.status()["settings"]
        assert (settings["leg"], settings["vibration_pct"]) == ("right", 55)
        bench.run()
        return [(session, fetch(client, session)) for session in client.sessions(close=True)]


def test_settings_pairing_and_the_count_of_sessions_are_kept(tmp_path):
    shutil.copytree(STORED / "board-state-1", tmp_path / "board")
    ((session, data),) = switched_on(Storage(str(tmp_path / "board")))
    assert (session.number, session.is_saved, parse_board_log(data).leg) == (2, False, "right")


def test_the_laptops_copy_of_the_pairing_code_is_kept():
    assert FileKeys(STORED / "laptop-pairings-1").get("5100000000a1") == CODE


def test_a_fat_page_store_opens_whole_and_takes_more(tmp_path):
    zipfile.ZipFile(STORED / "fat-pages-1.zip").extractall(tmp_path)
    for boots in (1, 2):
        storage = FatStorage(str(tmp_path))
        sessions = switched_on(storage)
        storage._file.close()
        assert [
            (session.number, session.is_saved, sha256(data).hexdigest()[:16]) for session, data in sessions[:2]
        ] == [
            (1, True, "02214597ce725694"),
            (2, False, "6ab927c8d0339137"),  # It spans three extents.
        ]
        assert [len(parse_board_log(data).board.motor) > 5 for _, data in sessions[2:]] == [True] * boots
    assert len(parse_board_log(sessions[1][1]).time_s) == 9586


def test_the_times_that_laptops_told_a_0_2_board_are_kept(tmp_path):
    bench = Bench(ankle.generate(3), Storage(str(shutil.copytree(STORED / "board-clock-1", tmp_path / "board"))))
    clock = bench.firmware.controller.clock
    assert [unix_ms for _, _, unix_ms in clock.readings()][:1] == [1_772_440_200_000]


def test_a_0_2_board_keeps_its_radio_setting_and_that_the_radio_crashed_it(tmp_path, monkeypatch):
    storage = Storage(str(shutil.copytree(STORED / "board-radio-1", tmp_path / "board")))
    with Bench(ankle.generate(3), storage).client() as client:
        assert client.status()["settings"]["radio"] == "always"
    after_a_crash = SimpleNamespace(reset_cause=lambda: 2, PWRON_RESET=1)
    monkeypatch.setitem(sys.modules, "machine", after_a_crash)
    module = import_module("firmware.boards.radio")
    monkeypatch.setattr(module, "machine", after_a_crash)
    radio = module.Radio(storage)
    assert radio.open_link(None, None, "ankle") is None and "ran out of memory with it" in radio.problem
