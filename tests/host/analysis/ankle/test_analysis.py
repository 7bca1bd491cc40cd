from dataclasses import replace
from datetime import datetime, timedelta, timezone

import numpy as np
import pytest

from gaithost import Options, analyze, read
from gaithost.events import Events
from gaithost.recording import BoardRecord, Recording
from gaithost.reports.charts import charts_of
from gaithost.reports.figures import png
from gaithost.simulation import ankle


def step_log(strikes_s, started_at=None, gaps=()):
    parts = [Events.of(strikes_s + offset_s, kind, None) for kind, offset_s in (("MS", -0.2), ("HS", 0), ("TO", 0.75))]
    motor = tuple((strike_s, strike_s + 0.75) for strike_s in strikes_s)
    board = BoardRecord(strikes_s[-1] + 5, Events.merged(parts), motor, gaps=gaps)
    return Recording("ankle", np.zeros(0), {}, started_at=started_at, board=board)


@pytest.mark.parametrize("gait", ["normal", "very_slow", "hemiplegic_left", "parkinsonian"])
@pytest.mark.parametrize("rate_hz", [25, 100])
def test_events_are_found_at_any_mounting(gait, rate_hz):
    sensor = ankle.Sensor(mounting_deg=(40, 160, -70), bias_dps=(10, -15, 5))
    walk = ankle.simulate(40, gait=gait, sensor=sensor, rate_hz=rate_hz)
    result = analyze(walk.recording)
    for kind in "HS", "TO":
        assert result.events.times(kind) == pytest.approx(walk.events.times(kind, "left"), abs=0.06)
    value = {name: metric.value for name, metric in result.metrics.items()}
    assert value["steps"] == 2 * len(walk.events.times("HS", "left"))
    assert value["stance_time_s"] + value["swing_time_s"] == pytest.approx(value["stride_time_s"])
    assert value["cadence_spm"] == pytest.approx(120 / value["stride_time_s"])
    assert result.metrics["steps"].basis == result.metrics["cadence_spm"].basis == "estimated"


def test_pauses_split_bouts_and_turns_stay_out_of_the_means():
    result = analyze(ankle.generate(60, pauses=[(20, 30)], turns_s=[45]))
    assert len(result.bouts) == 2 and result.metrics["walking_time_s"].value < 50
    ((start_s, end_s),) = result.turns
    assert 43 < start_s < end_s < 50
    strides = result.tables["strides"]
    assert strides["turn"].any() and not (strides["turn"] & strides["counted"]).any()
    assert result.metrics["stride_time_s"].n == strides["counted"].sum()


def test_a_sensor_strapped_on_anew_in_a_rest_gets_a_new_axis():
    walks = [ankle.simulate(40, sensor=ankle.Sensor(mounting_deg=(0, 0, turn)), pauses=[(30, 40)]) for turn in (0, 180)]
    first, second = (walk.recording for walk in walks)
    channels = {name: np.append(values, second.channels[name]) for name, values in first.channels.items()}
    result = analyze(Recording("ankle", np.arange(2 * len(first.time_s)) / 100, channels))
    true_s = np.append(
        walks[0].events.times("HS", "left"), walks[1].events.times("HS", "left") + len(first.time_s) / 100
    )
    assert result.events.times("HS") == pytest.approx(true_s, abs=0.05)


def test_a_recording_that_ends_in_mid_swing_gets_no_heel_strike_for_it():
    walk = ankle.simulate(20)
    count = round(walk.events.times("MS", "left")[6] * 100)
    channels = {name: values[:count] for name, values in walk.recording.channels.items()}
    events = analyze(Recording("ankle", walk.recording.time_s[:count], channels)).events
    assert (len(events.times("HS")), len(events.times("TO"))) == (6, 7)


def test_standing_gives_no_steps_and_null_timing():
    noise = np.random.default_rng(0).normal(3, 0.5, 3000)
    standing = Recording("ankle", np.arange(3000) / 100, {"gyro_y_dps": noise})
    result = analyze(standing)
    assert result.metrics["steps"].value == 0
    assert "too few strides" in result.metrics["stride_time_s"].reason
    assert png(charts_of(standing, result)[0]).startswith(b"\x89PNG")


def test_a_span_and_an_exclusion_leave_steps_out():
    walk = ankle.simulate(60)
    strikes_s = analyze(walk.recording, Options(span=(10, 50), exclude=((20, 30),))).events.times("HS")
    assert strikes_s.min() > 10 and strikes_s.max() < 50 and not ((strikes_s > 20) & (strikes_s < 30)).any()
    assert len(strikes_s) > 20


def test_a_step_log_gives_the_same_parameters_and_use_per_day():
    strikes_s = np.append(10 + 1.2 * np.arange(50), 7200 + 1.2 * np.arange(100))
    late_evening = datetime(2026, 3, 1, 23, tzinfo=timezone(timedelta(hours=2)))
    log = step_log(strikes_s, late_evening)
    result = analyze(log)
    assert result.metrics["stride_time_s"].value == pytest.approx(1.2)
    assert result.metrics["stance_time_s"].value == pytest.approx(0.75)
    assert result.metrics["bouts"].value == 2
    assert result.to_json()["days"] == [
        {"date": "2026-03-01", "steps": 100, "cued_min": 0.625},
        {"date": "2026-03-02", "steps": 200, "cued_min": 1.25},
    ]
    assert [chart.name for chart in charts_of(log, result) if png(chart)] == ["days", "strides"]


def test_a_step_log_of_unknown_time_has_no_dates():
    result = analyze(step_log(10 + 1.2 * np.arange(20)))
    assert result.to_json()["days"][0]["date"] is None


def test_a_gap_in_the_log_splits_the_bout():
    result = analyze(step_log(10 + 1.2 * np.arange(20), gaps=((20.5, 20.7),)))
    assert len(result.bouts) == 2 and result.metrics["stride_time_s"].n == 18


def test_raw_samples_replace_the_logged_events_only_where_they_exist():
    walk = ankle.simulate(30)
    true_s = walk.events.times("HS", "left")
    log = step_log(np.append(true_s + 0.08, 100 + 1.2 * np.arange(10)))
    both = replace(walk.recording, board=log.board)
    assert analyze(both).events.times("HS") == pytest.approx(np.append(true_s, 100 + 1.2 * np.arange(10)), abs=0.04)
    assert analyze(both, Options(settings={"events": "board"})).events.times("HS") == pytest.approx(
        log.board.events.times("HS")
    )


def test_real_cycling_is_named_and_not_counted(recordings):
    result = analyze(read(recordings / "ankle" / "hugadb" / "P01_cycle01R.csv"))
    assert any("pedalling" in warning for warning in result.warnings)
    assert result.metrics["steps"].value < 40
