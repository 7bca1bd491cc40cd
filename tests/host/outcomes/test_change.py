"""Each expected value is worked by hand from the published sizes."""

from datetime import date, datetime

import pytest

from gaithost.outcomes.change import Measure, Reading, change_between, latest_changes, verdict_words
from gaithost.outcomes.conditions import Conditions
from gaithost.outcomes.goals import goal_state
from gaithost.outcomes.sides import injured_minus_healthy, role_of
from gaithost.outcomes.trend import trend_of

UNITS = {"speed_m_s": "m/s", "10m": "m/s", "4m": "m/s", "tug": "s", "2min": "m", "6min": "m"}
SPEED = Measure("speed_m_s", "m/s", "hip_surgery")


def on(day, value, error=0.0, doubt=None, machine=False, hour=10, **conditions):
    return Reading(datetime(2025, 3, day, hour).astimezone(), value, Conditions(**conditions), error, doubt, machine)


@pytest.mark.parametrize(
    ("name", "group", "before", "after", "verdict", "size", "matters", "source"),
    [
        ("speed_m_s", "stroke_chronic", 0.30, 0.40, "no clear change", "small", None, "0.10 m/s"),
        ("speed_m_s", "stroke_chronic", 0.30, 0.41, "real gain", "substantial", None, "Lewek"),
        ("speed_m_s", "stroke_chronic", 0.40, 0.54, "no clear change", "small", None, "0.15 m/s"),
        ("speed_m_s", "stroke_chronic", 0.80, 0.64, "real loss", "substantial", None, "0.15 m/s"),
        ("speed_m_s", "stroke_chronic", 0.81, 0.98, "no clear change", "small", None, "0.18 m/s"),
        ("speed_m_s", "hip_surgery", 0.30, 0.39, "real gain", "small", False, "Palombaro"),
        ("speed_m_s", "hip_surgery", 0.30, 0.40, "real gain", "substantial", True, "Hollman"),
        ("10m", "stroke_subacute", 0.30, 0.36, "real gain", "meaningful", True, "Hosoi"),
        ("10m", "stroke_subacute", 0.60, 0.46, "real loss", "substantial", True, "0.11 m/s"),
        ("10m", "stroke_subacute", 0.90, 1.10, "no clear change", "small", None, "0.21 m/s"),
        ("10m", "stroke_early", 0.50, 0.65, "real gain", "small", False, "Tilson"),
        ("10m", "stroke_early", 0.50, 0.66, "real gain", "substantial", True, "Tilson"),
        ("10m", "ankle_sprain", 0.50, 0.64, "no clear change", "small", None, "none is known for this kind"),
        ("10m", None, 0.50, 0.70, "likely gain", "substantial", None, "none is known for this kind"),
        ("tug", "stroke_chronic", 20.0, 15.5, "no clear change", "small", None, "4.6 s"),
        ("tug", "stroke_chronic", 20.0, 15.0, "real gain", None, None, "Flansbjer"),
        ("tug", "hip_fracture", 20.0, 25.0, "likely loss", None, None, "none is known for this kind"),
        ("2min", None, 100, 142, "no clear change", "small", None, "Bohannon"),
        ("2min", None, 100, 143, "real gain", None, None, "Bohannon"),
        ("6min", "hip_fracture", 200, 259, "no clear change", "small", None, "59 m"),
        ("6min", "hip_fracture", 200, 260, "real gain", "substantial", None, "Overgaard"),
        ("6min", "stroke_chronic", 100, 130, "real gain", "meaningful", None, "23 m"),
        ("4m", "stroke_chronic", 0.3, 0.9, "no verdict", None, None, "poor for judging change"),
    ],
)
def test_the_verdict_follows_the_kind_of_patient(name, group, before, after, verdict, size, matters, source):
    change = change_between(Measure(name, UNITS[name], group, 50), on(1, before), on(8, after))
    assert (change.verdict, change.change_size, change.matters) == (verdict, size, matters)
    assert source in change.explanation


def test_the_sizes_for_older_adults_matter_from_65():
    changes = [change_between(Measure("10m", "m/s", None, age), on(1, 0.5), on(8, 0.7)) for age in (64, 65)]
    assert list(map(verdict_words, changes)) == ["a likely gain", "a likely gain, large enough to matter"]


def test_an_estimates_own_error_widens_the_limit():
    # The root of 0.08² + 0.06² + 0.06² is 0.117.
    verdicts = [change_between(SPEED, on(1, 0.5, 0.06), on(8, after, 0.06)).verdict for after in (0.61, 0.62)]
    assert verdicts == ["no clear change", "real gain"]
    assert change_between(SPEED, on(1, 0.5, None), on(8, 1.0)).verdict == "no verdict"


def test_a_change_is_never_shown_as_equal_to_the_limit_that_it_exceeds():
    change = change_between(SPEED, on(1, 0.5), on(8, 0.582))
    assert change.change_text == "+0.082" and "0.080 m/s" in change.explanation


@pytest.mark.parametrize(
    ("later", "why"),
    [
        (on(8, 1.0, doubt="a gap"), "later figure is in doubt: a gap"),
        (on(8, 1.0, machine=True), "machine"),
        (on(8, 1.0, aid="stick"), "aid not recorded then, a stick now"),
        (on(8, 1.0, setting="home"), "in the clinic then, at home now"),
        (on(8, 1.0, pace="fast"), "own pace then, fast pace now"),
        (on(8, 1.0, leg="left"), "left leg now"),
    ],
)
def test_no_verdict_rests_on_doubt_or_on_unlike_walks(later, why):
    change = change_between(SPEED, on(1, 0.5), later)
    assert (change.change_text, change.verdict, change.direction, change.change_size) == (
        "+0.50",
        "no verdict",
        None,
        None,
    )
    assert why in change.explanation


def test_a_figure_with_no_published_error_gets_its_change_alone():
    change = change_between(Measure("cadence_spm", "steps/min", "stroke_chronic"), on(1, 70.0), on(8, 100.0))
    assert (change.change_text, change.verdict, change.direction) == ("+30.0", "", None)


def test_a_fall_since_the_last_visit_is_not_hidden_by_the_gain_before_it():
    last, baseline = latest_changes(SPEED, [on(1, 0.40), on(8, 0.60), on(15, 0.46)])
    assert (last.change_text, last.verdict) == ("-0.14", "real loss")
    assert (baseline.change_text, baseline.verdict) == ("+0.06", "no clear change")


def test_the_latest_is_held_against_its_like_on_an_earlier_day():
    readings = [
        on(1, 0.2, aid="frame"), on(3, 0.4, aid="stick"), on(5, 0.5, aid="stick"), on(6, 0.9, aid="stick", doubt="gap"),
        on(7, 0.3, aid="stick", setting="home"), on(8, 0.58, aid="stick", hour=9), on(8, 0.6, aid="stick"),
    ]  # fmt: skip
    assert [change.since.day for change in latest_changes(SPEED, readings)] == [5, 3]
    chosen = latest_changes(SPEED, readings, date(2025, 3, 1))[1]
    assert (chosen.change_text, chosen.differences) == ("+0.40", ("a frame then, a stick now",))
    assert latest_changes(SPEED, readings, date(2025, 3, 9))[1].change is None


def test_a_difference_between_the_legs_turns_with_the_injured_side():
    assert [injured_minus_healthy("swing_time_si_pct", -20, side) for side in ("left", "right", None)] == [
        20,
        -20,
        None,
    ]
    assert injured_minus_healthy("cadence_spm", 90, "left") == 90
    assert [role_of(side, "left") for side in ("left", "right", "stride")] == ["injured", "healthy", None]


def test_a_goal_is_reached_from_its_own_side():
    due, today = date(2025, 3, 10), date(2025, 3, 5)
    assert [goal_state("tug", 12, due, value, today) for value in (11, 13, None)] == ["reached", "open", "open"]
    assert [goal_state("10m", 0.8, today, value, due) for value in (0.8, 0.7)] == ["reached", "overdue"]


def test_a_trend_needs_five_like_visits_and_projects_no_further_than_it_has_seen():
    readings = [on(day, value) for day, value in ((1, 0.41), (6, 0.44), (11, 0.50), (16, 0.54), (21, 0.61))]
    trend = trend_of(readings, goal=0.705)
    # The slope is 2.5 / 250 a day, the residual SD 0.01155, and t for 3 degrees of freedom 3.182.
    assert (trend.per_week, trend.reaches_goal_on) == (pytest.approx(0.07), date(2025, 3, 31))
    assert trend.high[0] - trend.value[0] == pytest.approx(3.182 * 0.01155 * (1 / 5 + 100 / 250) ** 0.5, abs=1e-4)
    assert [trend_of(readings, goal).reaches_goal_on for goal in (0.5, 0.9)] == [None, None]
    assert trend_of([*readings[:4], on(21, 0.61, aid="stick")]) is None
    assert trend_of([*readings[:4], on(16, 0.55, hour=11)]) is None
    scattered = trend_of([on(day, value) for day, value in ((1, 0.4), (6, 0.6), (11, 0.4), (16, 0.6), (21, 0.5))], 0.6)
    assert (scattered.is_clear, scattered.reaches_goal_on) == (False, None)


def test_no_projection_for_a_goal_that_is_reached_or_lies_behind_nor_for_a_day_that_is_past():
    def series(*values):
        return [on(1 + 5 * visit, value) for visit, value in enumerate(values)]

    rising, falling = series(0.41, 0.44, 0.50, 0.54, 0.61), series(0.61, 0.54, 0.50, 0.44, 0.41)
    assert trend_of(rising, 0.605).reaches_goal_on is None  # The line is at 0.60, and the patient at 0.61.
    assert trend_of(falling, 0.295).reaches_goal_on is None
    assert trend_of(falling, 0.295, lower_is_better=True).reaches_goal_on == date(2025, 3, 31)
    assert trend_of(rising, 0.705, today=date(2025, 4, 1)).reaches_goal_on is None
    after_a_setback = series(0.9, 0.41, 0.44, 0.50, 0.54, 0.61)
    assert trend_of(after_a_setback, baseline_on=date(2025, 3, 6)).per_week == pytest.approx(0.07)
    assert trend_of(after_a_setback, baseline_on=date(2025, 4, 1)) is None
