import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitcore.walker import steps
from gaitcore.walker.balance import Frame


class Walker:
    """Drives the machine at 100 Hz. A sway's sign is that of the side which carries the injured foot's move."""

    def __init__(self, injured="left"):
        self.machine = steps.StepMachine(Frame(), injured == "left")
        self.sign = 1 if injured == "left" else -1
        self.states, self.failures = [], []

    def hold(self, total_dn, x_mm=0, duration_ms=400):
        for _ in range(duration_ms // 10):
            if self.machine.update(10, total_dn, x_mm):
                self.states.append(self.machine.state)
                if self.machine.verdict != steps.NO_VERDICT:
                    self.failures.append(steps.FAILURES[self.machine.verdict])
        return self

    def do(self, moves):
        for move in moves.split():
            total_dn, x_mm = MOVES[move]
            self.hold(total_dn, self.sign * x_mm)
        return self


MOVES = {"lift": (0, 0), "rest": (245, 0), "lean": (2000, 0), "injured": (2000, 150), "healthy": (2000, -150)}
GOOD = "lift lean injured lean healthy lean "


@pytest.mark.parametrize("injured", ["left", "right"])
@pytest.mark.parametrize(
    ("moves", "states", "failures"),
    [
        (GOOD, [1, 2, 3, 4, 5, 0], ["none"]),
        ("lift lean injured healthy rest", [1, 2, 3, 4, 5, 0], ["none"]),
        ("lift lean healthy lean injured lean", [1, 2, 0], ["injured_foot"]),
        ("lift lean injured lean injured lean", [1, 2, 3, 4, 0], ["healthy_foot"]),
        ("lift lean lift lean", [1, 2, 10, 0], ["aborted"]),
        ("lift lean injured lift lean", [1, 2, 3, 10, 0], ["aborted"]),
        ("lift lean injured lean lift lean", [1, 2, 3, 4, 10, 0], ["aborted"]),
        ("lift lean injured lean healthy lift lean", [1, 2, 3, 4, 5, 10, 0], ["aborted"]),
        ("rest injured lean healthy lean", [], []),
        ("lift lean lift lean " + GOOD, [1, 2, 10, 0, 1, 2, 3, 4, 5, 0], ["aborted", "none"]),
    ],
)
def test_every_transition(injured, moves, states, failures):
    walker = Walker(injured).do(moves)
    assert (walker.states, walker.failures) == (states, failures)


def test_a_left_injury_loads_the_right_side_first():
    assert Walker("left").do("lift lean").hold(2000, 150).machine.state == steps.INJURED_MOVING
    assert Walker("right").do("lift lean").hold(2000, -150).machine.state == steps.INJURED_MOVING


def thresholds_mm(walker):
    return walker.machine.left_threshold_mm, walker.machine.right_threshold_mm


def test_thresholds_are_half_the_last_good_steps_extremes_and_at_least_50_mm():
    walker = Walker()
    assert thresholds_mm(walker) == (-87, 87)  # 520 / 6
    walker.do("lift lean").hold(2000, 100).hold(2000, 220).hold(2000, -130).do("lean")
    assert thresholds_mm(walker) == (-65, 110)
    walker.do("lift lean").hold(2000, 250).do("lean lift lean")
    assert thresholds_mm(walker) == (-65, 110)  # A bad step moves neither.
    walker.do("lift lean").hold(2000, 120).hold(2000, -70).do("lean")
    assert thresholds_mm(walker) == (-50, 60)
    walker.do("lift lean").hold(2000, 64).hold(2000, -54).do("lean")
    assert thresholds_mm(walker) == (-50, 50)
    assert walker.failures == ["none", "aborted", "none", "none"]


def test_coordination_is_the_good_share_of_the_last_ten_steps():
    walker, seen = Walker(), []
    for moves in [GOOD, "lift lean healthy", "lift lean healthy", *[GOOD] * 10]:
        seen.append(walker.do(moves).machine.coordination_pct)
    assert seen == [100, 50, 33, 50, 60, 67, 71, 75, 78, 80, 80, 90, 100]
    assert (walker.machine.good_steps, walker.machine.bad_steps) == (11, 2)


@pytest.mark.parametrize("before", ["rest", "lift", "lift lean"])
@pytest.mark.parametrize("hold_ms", [10, 300])
def test_noise_at_the_lift_threshold_changes_nothing(before, hold_ms):
    walker, rng = Walker().do(before), random.Random(1)
    states = list(walker.states)
    for _ in range(30_000 // hold_ms):
        walker.hold(122 + rng.randint(-38, 38), 0, hold_ms)
    assert walker.states == states


def test_noise_at_a_sway_threshold_is_one_sway():
    walker, rng = Walker().do("lift lean"), random.Random(1)
    for _ in range(3000):
        walker.hold(2000, round(rng.gauss(87, 10)), 10)
    assert walker.states == [1, 2, 3]


def test_a_scuff_a_bounce_and_a_one_sided_landing_are_no_events():
    walker = Walker().do("lift").hold(400, -250, 30).do("lift").hold(900, -250, 140).hold(0, 0, 120)
    assert walker.do("lean injured healthy lean").states == [1, 2, 3, 4, 5, 0]


def test_the_centre_under_a_light_load_is_ignored():
    assert Walker().do("lift rest").hold(400, -250).states == [1, 2]


def test_a_change_is_dated_to_its_first_sample():
    walker = Walker().do("rest").hold(0, 0, 150)
    assert (walker.states, walker.machine.age_ms) == ([1], 140)


def test_a_gap_drops_the_step_unjudged():
    walker = Walker().do("lift lean injured")
    assert walker.machine.update(900, 2000, 0)
    assert walker.do("healthy lean " + GOOD).failures == ["none"]


@given(st.lists(st.sampled_from(list(MOVES)), max_size=30))
def test_a_lift_always_ends_the_step_under_way(moves):
    walker = Walker().do(" ".join([*moves, "lean", "lift"]))
    assert walker.machine.state in (steps.FLYING, steps.ABORTING)
    assert walker.states.count(steps.FLYING) == len(walker.failures) + (walker.machine.state == steps.FLYING)
