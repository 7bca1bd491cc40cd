import json
import pickle

import numpy as np
import pytest

from gaithost.analysis.plates.live import LivePlates
from gaithost.errors import InputError
from gaithost.options import Options
from tests.support.plates import analysed, given, robot, treadmill, values
from tests.support.recordings import without


def played(recording, live, chunk=5, keep=slice(None)):
    """Each cycle's row, with the time at which it was given."""
    time_s, channels = recording.time_s[keep], {name: x[keep] for name, x in recording.channels.items()}
    for first in range(0, len(time_s), chunk):
        part = slice(first, first + chunk)
        for row in live.feed(time_s[part], {name: x[part] for name, x in channels.items()}):
            yield row | {"given_s": time_s[part][-1]}


@pytest.mark.parametrize(
    ("recording", "method"),
    [
        (robot("on_left", 45)[0], "onset"),
        (robot("backward", 45)[0], "onset"),
        (without(robot("late", 45)[0], "machine_cycle_pct"), "onset"),
        (robot("dragging", 45)[0], "thesis"),
        (treadmill(25)[0], "onset"),
    ],
)
def test_each_cycle_comes_once_within_a_cycle_of_its_end_and_as_in_the_whole_analysis(recording, method):
    live = LivePlates(Options(settings={"method": method}))
    rows = list(played(recording, live, chunk=round(recording.rate_hz / 10)))
    assert all(row["given_s"] - row["end_s"] < row["end_s"] - row["start_s"] for row in rows)
    rows += live.finish()
    whole = analysed(recording, method=method)
    for name, column in whole.tables["cycles"].items():
        tolerance = {"s": 0.04, "m": 0.02, "pct": 1.5, "mm": 4}.get(name.rpartition("_")[2], 0)
        # A search in whole percents of the cycle may tip to a neighbouring extreme now and then.
        alike = np.isclose(np.array([row[name] for row in rows], float), column, atol=tolerance, equal_nan=True)
        assert alike.mean() > 0.9, name
    assert {(row["side"], row["instruction"]) for row in live.recent()["instructions"]} == given(whole)


def test_what_it_keeps_does_not_grow():
    recording, live = robot(duration_s=240)[0], LivePlates()
    sizes = [len(pickle.dumps(live)) for _ in played(recording, live, chunk=30)]
    assert len(sizes) > 75
    assert max(sizes[-20:]) < 1.05 * max(sizes[15:35])


def test_the_views_show_what_was_simulated():
    recording, live = robot("on_right", 40, rate_hz=50)[0], LivePlates()
    assert (live.now(), live.recent()["forces"], live.finish()) == (None, None, [])
    list(played(recording, live, chunk=50))
    now, recent = (json.loads(json.dumps(view, allow_nan=False)) for view in (live.now(), live.recent()))
    assert now["phase_pct"][-1] == pytest.approx(recording.channels["machine_cycle_pct"][-1])
    assert now["plate_mm"]["left"] == pytest.approx(recording.channels["left_plate_mm"][-1])
    assert now["force_pct"]["right"][-1] == pytest.approx(recording.channels["right_force_n"][-1] / 7.355, abs=0.5)
    assert np.shape(now["dynamic"]["points_mm"]["left"]) == (2, len(now["time_s"]))
    assert recent["balance_pct"] == pytest.approx(values(analysed(recording))["force_difference_pct"], abs=2)
    assert recent["body_weight_kg"] == pytest.approx(75, abs=0.5)
    assert 35 < recent["support_ratio_pct"] < 45
    assert np.shape(recent["gaitogram"]["dynamic"]["path"]["cycles_mm"]) == (8, 2, 100)
    assert max(recent["gaitogram"]["static"]["stance_lines"]["left"]["mean_mm"][0]) < 0
    assert recent["forces"]["synchronised_pct"]["right"]["mean"][30] == pytest.approx(75, abs=4)
    assert recent["forces"]["difference_pct"][30] > 30


def test_without_a_machine_the_phase_follows_the_heel_strikes():
    (recording, truth), live = treadmill(10.3), LivePlates()
    list(played(recording, live, chunk=20))
    expected_pct = 100 * (recording.duration_s - truth.times("HS", "left")[-1]) / 1.2
    assert live.now()["phase_pct"][-1] == pytest.approx(expected_pct, abs=5)
    assert live.recent()["gaitogram"] is None


def test_a_dropped_link_loses_only_the_cycles_in_the_gap():
    recording, _ = robot()
    keep = (recording.time_s < 20.5) | (recording.time_s > 31)
    starts_s = [row["start_s"] for row in played(recording, LivePlates(), keep=keep)]
    assert starts_s == pytest.approx([2.1 + 3 * cycle for cycle in (*range(6), *range(10, 18))], abs=0.01)


def test_repeated_samples_are_dropped_and_ragged_ones_refused():
    recording, live = robot(duration_s=30)[0], LivePlates()
    assert len(list(played(recording, live, keep=np.repeat(np.arange(300), 2)))) == 8
    with pytest.raises(InputError, match="one value for each time"):
        live.feed([40.0, 40.1], {"left_force_n": [1.0]})
