"""Equations 1 to 4, worked by hand for the default walker: 510 and 530 mm wide, 450 mm long, 2.5 kg."""

from array import array
from math import hypot

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitcore.walker import hazards
from gaitcore.walker.balance import Frame, distance_mm
from gaitcore.walker.monitor import WalkerMonitor


def monitor_under(*forces_n, user_g=70_000):
    monitor = WalkerMonitor(Frame(), True, user_g)
    monitor.update(10, [round(10 * force) for force in forces_n])
    return monitor


@pytest.mark.parametrize(
    ("forces_n", "centre_mm"),
    [
        ((50, 50, 50, 50), (0, 0)),
        ((100, 0, 0, 0), (255, 225)),
        ((0, 100, 0, 0), (-255, 225)),
        ((0, 0, 100, 0), (-265, -225)),
        ((0, 0, 0, 100), (265, -225)),
        ((100, 50, 30, 70), (93, 45)),  # (510 x 50 + 530 x 40) / 500 and 450 x (30 + 20) / 500
        ((200, 100, 60, 140), (93, 45)),  # The same at twice the load, unlike equations 6 and 7.
    ],
)
def test_centre_of_forces(forces_n, centre_mm):
    monitor = monitor_under(*forces_n)
    assert (monitor.x_mm, monitor.y_mm) == centre_mm


def test_balance_weighs_the_distance_by_the_users_share_of_the_load():
    # 103.7 mm of the 343.8 to a corner; alpha = (250 - 24.5) / 686.7 = 0.328; 100 x (1 - 0.3015 x 0.328) = 90.1
    assert monitor_under(100, 50, 30, 70).balance_permille() == pytest.approx(901, abs=1)
    # The whole user on one front leg: 340.1 of 343.8 mm, alpha = 1.
    assert monitor_under(711.2, 0, 0, 0).balance_permille() == pytest.approx(11, abs=1)
    assert monitor_under(2000, 0, 0, 0).balance_permille() == 0


def test_a_light_load_has_no_centre_and_an_unknown_user_no_balance():
    light = monitor_under(30, 2, 2, 2)
    assert (light.loaded, light.x_mm, light.y_mm, light.balance_permille()) == (False, 0, 0, 1000)
    assert monitor_under(100, 50, 30, 70, user_g=0).balance_permille() is None


@given(st.integers(-2000, 2000), st.integers(-2000, 2000))
def test_distance_is_the_hypotenuse(x_mm, y_mm):
    assert distance_mm(x_mm, y_mm) == pytest.approx(hypot(x_mm, y_mm), abs=0.6)


def hazards_under(*holds):
    watch, found = hazards.HazardWatch(Frame(), 1962), []
    for duration_ms, forces_dn, x_mm in holds:
        for _ in range(duration_ms // 10):
            if (hazard := watch.update(10, array("h", forces_dn), x_mm, 0)) != hazards.NO_HAZARD:
                found.append((hazards.HAZARDS[hazard], watch.leg))
    return found


def test_hazards_must_last_and_are_told_once_each_time():
    calm, heavy, edge = [500] * 4, [500, 500, 2100, 500], [900, 10, 10, 900]
    assert hazards_under((100, heavy, 0), (100, calm, 0), (100, edge, 250), (100, calm, 0)) == []
    found = hazards_under((900, heavy, 0), (900, edge, 250), (900, heavy, 0))
    assert found == [("overload", 3), ("tipping", 0), ("overload", 3)]


def test_one_sample_after_a_gap_is_no_lasting_hazard():
    assert hazards.HazardWatch(Frame(), 1962).update(900, array("h", [2100, 0, 0, 0]), 255, 225) == hazards.NO_HAZARD


def test_a_dead_cell_is_not_confused_with_leaning_on_one_side():
    assert hazards_under((15_000, [60] * 4, 0), (15_000, [700, 61, 700, 700], 0)) == [("dead_cell", 2)]
    assert hazards_under((15_000, [60] * 4, 0), (15_000, [700, 61, 61, 700], 0)) == []
