from dataclasses import replace

import numpy as np
import pytest

from gaithost import Metric, Options, Result, analyze, read
from gaithost.analysis.cue import with_cue
from gaithost.analysis.cue.blocks import GAIT_FIGURES, find_blocks
from gaithost.analysis.cue.contrast import t_limit
from gaithost.analysis.cue.effect import cue_effect
from gaithost.cue_log import CueLog, with_cue_channels
from gaithost.readers.join import join_legs, one_leg
from gaithost.readers.plain_csv import write_csv
from gaithost.reports.charts import charts_of
from gaithost.reports.cue_answer import cue_answer
from gaithost.simulation import legs

ORDER = np.array([0, 1, 1, 0, 0, 1, 1, 0, 1, 0])
LEAD_S, BLOCK_S = 17, 10
DRIFTS = {
    "none": lambda at, random: 0 * at,
    "tiring": lambda at, random: 0.7 * at,
    "warming up": lambda at, random: 8 * np.exp(-at / 2),
    "wandering": lambda at, random: np.cumsum(random.normal(0, 2, len(at))),
    "a sudden change": lambda at, random: 5.0 * (at > random.integers(len(at))),
}


def trial_log(order=ORDER):
    time_s = np.append(0, LEAD_S + BLOCK_S * np.arange(len(order) + 1.0))
    return CueLog.of(time_s, np.r_[0, 60.0 * order, 0], np.r_[0, 1 + np.arange(len(order)), 0])


@pytest.fixture(scope="module")
def unmoved():
    """A trial of someone on whom the cue has no effect."""
    return with_cue_channels(legs.generate(120, 3, rate_hz=50), trial_log())


def slowed_when_cued(recording):
    steps_s = np.diff(recording.time_s, prepend=0) * np.where(recording.channels["cue_pct"] > 0, 1.08, 1)
    return replace(recording, time_s=np.cumsum(steps_s))


def test_a_true_effect_is_found_and_sized_after_a_trip_through_csv(unmoved, tmp_path):
    pain = {number + 1: 6 - 3 * on for number, on in enumerate(ORDER)}
    write_csv(slowed_when_cued(with_cue_channels(one_leg(unmoved, "left"), trial_log(), pain)), tmp_path / "walk.csv")
    recording = read(tmp_path / "walk.csv")
    result = analyze(recording)
    document = result.to_json()
    stride, score = document["cue_effect"]["stride_time_s"], document["cue_effect"]["pain_score"]
    assert stride["verdict"] == "higher" and stride["low"] < 0.088 < stride["high"]
    assert (score["off"], score["on"], score["verdict"]) == (6, 3, "lower") and score["high"] - score["low"] > 0.5
    assert document["metrics"]["cue_pct"]["value"] == 60 and {row["cue_pct"] for row in document["strides"]} == {0, 60}
    answer = cue_answer(document)
    assert answer.headline.startswith("With the cue on, pain was lower") and "stride time was longer" in answer.headline
    assert answer.findings[0].sentence.startswith("Pain: 3.0 points lower with the cue, probably between")
    assert answer.design == "5 blocks with the cue at 60% and 5 without, in random order."
    effect, signal, *_ = charts_of(recording, result)
    assert effect.panels[0].title == "Pain" and signal.panels[-1].y_label == "Vibration (%)"


def test_no_effect_is_an_answer_that_says_what_could_have_been_missed(unmoved):
    document = analyze(join_legs(one_leg(unmoved, "left"), one_leg(unmoved, "right"))).to_json()
    assert list(document["cue_effect"]) == ["pain_score", *GAIT_FIGURES, "swing_time_si_pct"]
    answer = cue_answer(document)
    assert answer.headline.startswith("No clear difference")
    assert answer.findings[0].sentence == "Pain: not judged, as it was not scored both with the cue and without."
    assert all("could have been missed" in finding.sentence for finding in answer.findings[1:])
    for words in ("can feel which block", "one patient on one day", "not the ankle joint's range"):
        assert any(words in caution for caution in answer.cautions)


def test_a_machines_speed_is_not_judged_and_a_part_left_out_takes_its_pain_along(unmoved):
    scored = with_cue_channels(unmoved, trial_log(), dict.fromkeys(range(1, 11), 4))
    effect = analyze(scored, Options(speed_m_s=1.0, exclude=((17, 37),))).details["cue_effect"]
    assert effect["speed_m_s"]["reason"] == "the speed was set by the machine"
    assert effect["pain_score"]["blocks"] == effect["stride_time_s"]["blocks"] == 8


def test_a_figure_in_doubt_or_unknown_for_the_walk_is_so_for_the_trial(unmoved):
    slowed = slowed_when_cued(unmoved)
    result = analyze(slowed)
    faults = {
        "stride_time_s": replace(result.metrics["stride_time_s"], doubt="the clock is uneven"),
        "shank_range_deg": Metric.unknown("deg", "the sensor is on the foot"),
    }
    document = with_cue(replace(result, metrics={**result.metrics, **faults}), slowed, Options()).to_json()
    answer = cue_answer(document)
    said = {finding.name: finding.sentence for finding in answer.findings}
    assert said["shank_range_deg"] == "Shank range: not judged, as the sensor is on the foot."
    assert said["stride_time_s"].endswith("It is in doubt, as the clock is uneven.")
    assert "stride time" not in answer.headline and said["speed_m_s"].startswith("Speed (estimate): ")


def test_a_column_of_noise_is_no_level(unmoved):
    walk = one_leg(unmoved, "left")
    noise = np.random.default_rng(0).integers(0, 2, len(walk.time_s)) * 50.0
    result = analyze(replace(walk, channels={**walk.channels, "cue_pct": noise}))
    assert "cue_effect" not in result.details and any("vibration level" in text for text in result.warnings)


def test_one_switch_proves_nothing_however_many_strides_there_are(unmoved):
    walk = one_leg(unmoved, "left")
    channels = {name: values for name, values in walk.channels.items() if name != "cue_block"}
    switched = replace(walk, channels={**channels, "cue_pct": 50.0 * (walk.time_s > 60)})
    document = analyze(slowed_when_cued(switched)).to_json()
    stride = document["cue_effect"]["stride_time_s"]
    assert stride["difference"] > 0.05 and (stride["low"], stride["verdict"]) == (None, "unclear")
    assert "too few blocks" in cue_answer(document).headline
    assert any("random order" in caution for caution in cue_answer(document).cautions)


def test_a_walk_at_one_level_has_no_effect_to_tell(unmoved):
    walk = one_leg(unmoved, "left")
    channels = {name: values for name, values in walk.channels.items() if name != "cue_block"}
    document = analyze(replace(walk, channels={**channels, "cue_pct": np.full(len(walk.time_s), 35.0)})).to_json()
    assert "cue_effect" not in document and document["metrics"]["cue_pct"] == {
        "value": 35,
        "unit": "%",
        "basis": "measured",
    }


@pytest.mark.parametrize(("lengths_s", "count"), [((8, 16, 8, 8, 16, 3), 8), ((8, 30, 8, 8, 16, 3), 6)])
def test_a_long_stretch_is_two_blocks_only_in_a_regular_schedule(lengths_s, count):
    ends_s = np.cumsum(lengths_s, dtype=float)
    log = CueLog.of(np.append(0, ends_s[:-1]), np.arange(6) % 2 * 50.0, np.zeros(6))
    assert len(find_blocks(log, ends_s[-1])) == count


@pytest.mark.parametrize("drift", DRIFTS)
def test_drift_and_many_figures_raise_few_false_alarms(drift):
    random, at, alarms = np.random.default_rng(0), np.arange(12), []
    for _ in range(100):
        order = np.concatenate([random.permutation(2) for _ in range(6)])
        blocks = {"start_s": 20.0 * at, "end_s": 20.0 * at + 20, "cue_pct": 60 * order, "strides": np.full(12, 15)}
        blocks |= {name: DRIFTS[drift](at, random) + random.normal(size=12) for name in GAIT_FIGURES}
        alarms.append(
            any(row["verdict"] != "unclear" for row in cue_effect(blocks, Result("ankle", {}), Options()).values())
        )
    assert np.mean(alarms) <= 0.1


def test_t_limits_are_those_of_the_tables():
    found = [t_limit(0.05, 1), t_limit(0.05, 10), t_limit(0.01, 3), t_limit(0.01, 120)]
    assert found == pytest.approx([12.706, 2.228, 5.841, 2.617], abs=0.002)
