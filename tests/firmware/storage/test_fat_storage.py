"""The store of pages, in an ordinary folder. Power cuts on real FAT are in test_power_cut.py."""

import random

import pytest

from firmware.storage.fat import FatStorage
from gaithost.readers.board_log import parse_board_log
from gaithost.simulation import hips
from tests.support.boards import Bench

FIRST, SECOND = "sessions/000001.log", "sessions/000002.log"
CONTENT = random.Random(0).randbytes(150_000)


@pytest.fixture
def boot(tmp_path):
    opened = []

    def boot():
        for storage in opened:
            storage._file.close()
        opened[:] = [FatStorage(str(tmp_path))]
        return opened[0]

    yield boot
    opened[0]._file.close()


def overwrite(tmp_path, position, data):
    with (tmp_path / "store" / "pages.bin").open("r+b", buffering=0) as file:
        file.seek(position)
        file.write(data)


@pytest.mark.parametrize("step", [1000, 4064, 15 * 4064, 70_001])
def test_a_file_grows_over_extents_among_other_writes_and_is_found_again(boot, step):
    storage = boot()
    for start in range(0, len(CONTENT), step):
        storage.append(FIRST, [CONTENT[start : start + 7], CONTENT[start + 7 : start + step]])
        storage.write("state/settings.a", b"%d" % (len(CONTENT) - start))
        assert boot().read(FIRST, start, step) == CONTENT[start : start + step]
        storage = boot()
    assert storage.read(FIRST) == CONTENT and storage.read(FIRST, 149_990, 99) == CONTENT[-10:]
    assert storage.read("state/settings.a") == b"%d" % (len(CONTENT) - start)
    assert storage.names("sessions") == ["000001.log"]


def test_a_removed_file_frees_its_room_and_never_shows_through(boot):
    storage = boot()
    empty = storage.space()
    storage.append(FIRST, [CONTENT])
    storage.remove(FIRST)
    assert storage.space() == empty == boot().space()
    boot().append(SECOND, [CONTENT[:4064]])
    storage = boot()
    assert storage.names("sessions") == ["000002.log"] and storage.read(SECOND) == CONTENT[:4064]
    with pytest.raises(OSError):
        storage.size(FIRST)


@pytest.mark.parametrize(("position", "page", "pages"), [(65_536 + 2 * 4096, 2, 1), (2 * 65_536, 15, 15)])
def test_damaged_pages_read_as_blank_and_the_rest_is_kept(boot, tmp_path, position, page, pages):
    boot().append(FIRST, [CONTENT])
    boot()
    overwrite(tmp_path, position + 100, b"rot")
    assert boot().read(FIRST) == CONTENT[: page * 4064] + b"\xff" * pages * 4064 + CONTENT[(page + pages) * 4064 :]


def test_pages_of_an_earlier_store_are_not_adopted(boot, tmp_path):
    boot().append(FIRST, [CONTENT])
    boot()
    overwrite(tmp_path, 10, b"salt")
    assert boot().names("sessions") == []


def test_a_store_of_another_version_is_left_alone_and_counts_as_full(boot, tmp_path):
    boot()
    overwrite(tmp_path, 9, b"\x02")
    storage = boot()
    assert storage.space() == (0, 0)
    with pytest.raises(OSError):
        storage.write("state/settings.a", b"x")


def test_a_full_store_overwrites_nothing(boot):
    storage = boot()
    storage.append(FIRST, [CONTENT])
    with pytest.raises(OSError):
        storage.append(SECOND, [bytes(storage.space()[0] + 1)])
    assert storage.space()[0] == 0 and boot().read(FIRST) == CONTENT


def test_flowing_samples_cost_one_page_write_at_a_time_and_none_waits_for_ever(boot, monkeypatch):
    storage, written_at = boot(), []
    walk = hips.generate(30)
    bench = Bench(walk, storage, first_tick=0)
    write_page = storage._write_page
    monkeypatch.setattr(storage, "_write_page", lambda *page: (written_at.append(bench.board.now), write_page(*page)))
    bench.run()
    assert len(set(written_at)) == len(written_at) == storage.size(FIRST) // 4064 > 5

    bench.run(21)
    assert len(parse_board_log(boot().read(FIRST)).time_s) == len(walk.time_s)


def test_a_page_that_is_held_back_outlasts_reads_and_other_writes(boot):
    storage = boot()
    storage.append_lazily(FIRST, [CONTENT[:5000]])
    storage.write("state/settings.a", b"x")
    assert storage.read(FIRST) == CONTENT[:4064]
    storage.append(FIRST, [])
    assert storage.read(FIRST) == boot().read(FIRST) == CONTENT[:5000]
