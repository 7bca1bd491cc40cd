import random

import pytest

from gaithost.devices.client import Refused
from gaithost.devices.download import download, download_resuming, fetch
from gaithost.devices.link import LinkLost
from gaithost.errors import DeviceError
from gaithost.simulation import ankle
from tests.support.boards import Bench

WALK = ankle.generate(20, rate_hz=50)


def worn(walk=WALK):
    """A board with one raw session and one of steps."""
    bench = Bench(walk)
    bench.controller.record(12_000)
    return bench.run()


@pytest.fixture
def bench():
    return worn()


def contents(downloads):
    return [each.path.read_bytes() for each in downloads]


def pull_after(bench, limit_bytes):
    def progress(done_bytes, _):
        if done_bytes > limit_bytes:
            bench.wire.laptop = None

    return progress


def test_sessions_arrive_whole_with_progress_and_only_once(bench, tmp_path):
    seen = []
    with bench.client() as client:
        first = download(client, tmp_path, lambda *step: seen.append(step))
        second = download(client, tmp_path)
    assert contents(first) == bench.logs() and len(first) == 2
    assert [each.is_new for each in first + second] == [True, True, False, False]
    assert sorted(tmp_path.iterdir()) == [each.path for each in first]
    assert seen == sorted(seen) and len(seen) > 4 and seen[-1] == (sum(map(len, bench.logs())),) * 2


@pytest.mark.parametrize("frame_bytes", [20, 244])
def test_a_link_that_drops_and_garbles_frames_delivers_every_byte(bench, frame_bytes):
    chance = random.Random(frame_bytes)
    bench.wire.frame_bytes = frame_bytes
    bench.wire.spoil = lambda frame: chance.choices([frame, None, frame[:-1] + b"?"], [70, 25, 5])[0]
    with bench.client() as client:
        assert [fetch(client, session) for session in client.sessions(close=True)] == bench.logs()


def test_a_download_resumes_where_the_link_dropped(bench, tmp_path):
    with bench.client() as client, pytest.raises(LinkLost):
        download(client, tmp_path, pull_after(bench, 8000))
    assert not list(tmp_path.glob("*.gaitlog"))
    bench.wire.sent.clear()
    with bench.client() as client:
        assert contents(download(client, tmp_path)) == bench.logs()
    assert sum(map(len, set(bench.wire.sent))) < sum(map(len, bench.logs())) - 6000


def test_it_connects_again_by_itself_and_erases_only_at_the_end(bench, tmp_path):
    expected, pulls = bench.logs(), [3000, 7000]

    def progress(done_bytes, _):
        if pulls and done_bytes > pulls[0]:
            bench.wire.laptop = None
            pulls.pop(0)

    assert contents(download_resuming(bench.client, tmp_path, progress, erase=True)) == expected
    assert not pulls and bench.logs() == []


def test_a_damaged_partial_file_is_noticed_and_fetched_again(bench, tmp_path):
    with bench.client() as client, pytest.raises(LinkLost):
        download(client, tmp_path, pull_after(bench, 4000))
    [partial] = tmp_path.iterdir()
    partial.write_bytes(b"x" + partial.read_bytes()[1:])
    with bench.client() as client:
        assert contents(download(client, tmp_path)) == bench.logs()


def test_a_wiped_board_does_not_overwrite_what_it_gave_before(bench, tmp_path):
    wiped = worn(ankle.generate(20, seed=5, rate_hz=50))
    with bench.client() as client, wiped.client() as other:
        old, new = download(client, tmp_path), download(other, tmp_path)
    assert contents(old) == bench.logs() and contents(new) == wiped.logs()


def test_only_what_is_safely_on_disk_can_be_erased(bench, tmp_path):
    (tmp_path / "file").touch()
    with bench.client() as client:
        with pytest.raises(DeviceError, match="still has every session"):
            download(client, tmp_path / "file" / "folder")
        assert client.erase() == []
        with pytest.raises(Refused, match="not been downloaded"):
            client.erase_session(1)
        download(client, tmp_path)
    later = Bench(WALK, bench.board.storage).run()
    with later.client() as client:
        assert client.erase() == [1, 2]
        assert [session.number for session in client.sessions(close=True)] == [3]
        assert client.erase(force=True) == [3]
    assert Bench(WALK, bench.board.storage).run().recordings()[0].settings["session"] == 4
