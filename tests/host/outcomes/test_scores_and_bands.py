"""Each expected value is worked by hand from the protocols and the published tables."""

import pytest

from gaithost.errors import UsageError
from gaithost.outcomes.conditions import Conditions
from gaithost.outcomes.healthy import Person, band_for, predicted_six_minute_m, remarks_on_test, speed_class
from gaithost.outcomes.walking_tests import course_text, score

WOMAN, MAN, USUAL = Person(72, "female", 160, 60), Person(45, "male", 180, 80), Conditions()


@pytest.mark.parametrize(
    ("kind", "times_s", "distance_m", "expected"),
    [
        ("10m", [7, 8], None, 0.8),
        ("10m", [12.5], 10, 0.8),
        ("4m", [5, 4, 8], None, 1.0),
        ("tug", [11, 14], None, 12.5),
        ("2min", [], 121.6, 121.6),
        ("6min", [], 0, 0),
    ],
)
def test_a_test_is_scored_as_its_protocol_says(kind, times_s, distance_m, expected):
    assert score(kind, times_s, distance_m) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("kind", "times_s", "distance_m", "why"),
    [
        ("10m", [], 6, "seconds of each trial"),
        ("6min", [360], 300, "no times"),
        ("2min", [], None, "distance"),
        ("10m", [7, 0.7], None, "faster than anyone"),
        ("10m", [7], 0, "more than 0"),
        ("tug", [1], None, "faster than anyone"),
        ("2min", [], 500, "faster than anyone"),
    ],
)
def test_an_impossible_result_is_refused(kind, times_s, distance_m, why):
    with pytest.raises(UsageError, match=why):
        score(kind, times_s, distance_m)


def test_only_departures_from_the_protocol_are_named():
    assert [course_text("10m", 6, None, "moving"), course_text("6min", 310, 30, None)] == [None, None]
    assert course_text("10m", 10, None, "standing") == "10 m timed, standing start"
    assert course_text("6min", 310, 10, None) == "10 m course"


@pytest.mark.parametrize(
    ("name", "person", "instrument", "speed_m_s", "expected"),
    [
        ("10m", WOMAN, None, None, (1.09, 0.17, 16)),
        ("speed_m_s", MAN, "legs", 0.5, (1.27, 0.18, 19)),
        ("tug", WOMAN, None, None, (9.4, 1.6, 61)),
        ("cadence_spm", WOMAN, "ankle", 1.0, (115, 5, 17)),
        ("cadence_spm", MAN, "ankle", None, (109, 9, 34)),
        ("cadence_spm", Person(), "ankle", 0.5, (79, 10, 49)),
        ("stride_length_m", WOMAN, "legs", 0.7, (0.92, 0.08, 48)),
        ("stride_time_s", WOMAN, "legs", 1.1, (1.05, 0.05, 17)),
        ("stance_pct", WOMAN, "plates", None, (63.7, 1.7, 17)),
        ("double_support_pct", Person(55, "male"), "plates", None, (30.0, 4.3, 22)),
        ("range_of_motion_deg", MAN, "hips", 1.0, (43.6, 5.1, 19)),
        ("stance_pct", WOMAN, "ankle", 1.0, None),
        ("stride_time_s", WOMAN, "legs", 0.5, None),
        ("cadence_spm", WOMAN, "ankle", 0.2, None),
        ("cadence_spm", WOMAN, "walker", None, None),
        ("range_of_motion_deg", MAN, "hips", 0.3, None),
        ("stride_time_cv_pct", WOMAN, "plates", None, None),
        ("10m", Person(90, "female"), None, None, None),
        ("10m", Person(60, "other"), None, None, None),
        ("tug", MAN, None, None, None),
    ],
)
def test_a_band_is_given_only_where_volunteers_were_measured_alike(name, person, instrument, speed_m_s, expected):
    band = band_for(name, person, USUAL, instrument, speed_m_s)
    assert (band and (band.mean, band.sd, band.n)) == expected


def test_no_band_holds_at_home_on_a_machine_at_a_fast_pace_or_off_the_protocol():
    unlike = {"setting": "home"}, {"setting": "machine"}, {"pace": "fast"}, {"course": "standing start"}
    assert [band_for("10m", WOMAN, Conditions(**each)) for each in unlike] == [None] * 4
    assert band_for("10m", WOMAN, USUAL).z_score(0.75) == pytest.approx(-2)


def test_classes_and_predictions():
    assert [speed_class(each) for each in (0.39, 0.4, 0.8, 0.81)] == [
        "household",
        *["limited community"] * 2,
        "community",
    ]
    assert predicted_six_minute_m(WOMAN) == pytest.approx(337.6 - 416.16 - 137.4 + 667)
    assert predicted_six_minute_m(MAN) == pytest.approx(1362.6 - 225.9 - 140.8 - 309)
    assert [predicted_six_minute_m(each) for each in (Person(81, "male", 170, 70), Person(60, "male"))] == [None, None]
    assert remarks_on_test("6min", 338, WOMAN, USUAL)[0].startswith("75% of the predicted")
    assert "household" in remarks_on_test("10m", 0.3, Person(group="stroke_chronic"), USUAL)[0]
    assert "176 m" in remarks_on_test("2min", 100, WOMAN, Conditions(pace="fast"))[0]
    assert "1.12 m/s" in remarks_on_test("4m", 1, WOMAN, USUAL)[0]
    assert [len(remarks_on_test("tug", time_s, WOMAN, USUAL)) for time_s in (12, 12.1)] == [0, 1]
    assert (
        remarks_on_test("10m", 0.3, WOMAN, USUAL) == remarks_on_test("6min", 338, WOMAN, Conditions(course="x")) == []
    )
