"""What the simulated person does, step by step."""

from dataclasses import dataclass

import numpy as np

from gaithost.events import Side
from gaithost.physics import GRAVITY_M_S2


@dataclass(frozen=True)
class Flight:
    start_s: float
    duration_s: float
    length_m: float
    lift_m: float
    from_deg: float
    to_deg: float
    """Compass heading before and after."""
    pitch_deg: float
    roll_deg: float

    @property
    def end_s(self) -> float:
        return self.start_s + self.duration_s


@dataclass(frozen=True)
class Push:
    """A rise and fall of the load on the grips, at one place."""

    start_s: float
    duration_s: float
    force_n: float
    x_m: float
    y_m: float
    ramp_s: float


@dataclass(frozen=True)
class Step:
    failure: str
    flights: tuple[Flight, ...]
    """The step's own, then the one that aborts it."""
    pushes: tuple[Push, ...]
    end_s: float


def written(
    duration_s: float, rest_s: float, recovery: float, injured: Side, weight_kg: float, random: np.random.Generator
) -> tuple[Step, ...]:
    person = _Person(recovery, injured, weight_kg, random, rest_s)
    steps = []
    while (step := person.step()).end_s < duration_s - 0.3:
        steps.append(step)
    return tuple(steps)


class _Person:
    def __init__(self, recovery: float, injured: Side, weight_kg: float, random: np.random.Generator, now_s: float):
        self._recovery, self._random, self._now_s = recovery, random, now_s
        self._weight_n = weight_kg * GRAVITY_M_S2
        self._healthy_x = 1.0 if injured == "left" else -1.0
        self._course_deg = self._heading_deg = random.uniform(0, 360)
        self._steps = 0

    def step(self) -> Step:
        random = self._random
        self._steps += 1
        # Mistakes are spread evenly enough that even a short session shows the person's share of them.
        wrong = (0.618034 * self._steps + self._course_deg) % 1 < self._between(0.42, 0.07)
        failure = str(random.choice(["aborted", "injured_foot", "healthy_foot"])) if wrong else "none"
        feet = {
            "none": ["injured", "healthy"],
            "injured_foot": ["healthy", "injured"],
            "healthy_foot": ["injured", "injured", "healthy"],
            "aborted": ["injured"][: random.integers(2)],
        }[failure]
        flights = [self._fly(1.0)]
        pushes = self._lean(feet)
        if failure == "aborted":
            flights.append(self._fly(0.4))
            pushes += self._lean([])
        return Step(failure, tuple(flights), tuple(pushes), self._now_s)

    def _between(self, early: float, recovered: float) -> float:
        return early + (recovered - early) * self._recovery

    def _varied(self, early: float, recovered: float, share: float) -> float:
        return self._between(early, recovered) * self._random.uniform(1 - share, 1 + share)

    def _fly(self, reach: float) -> Flight:
        random, before_deg = self._random, self._heading_deg
        self._heading_deg += 0.3 * (self._course_deg - before_deg) + random.normal(0, self._between(7, 2))
        flight = Flight(
            start_s=self._now_s + 0.15,
            duration_s=self._varied(0.95, 0.7, 0.2),
            length_m=reach * self._varied(0.21, 0.36, self._between(0.45, 0.2)),
            lift_m=self._varied(0.018, 0.065, 0.35),
            from_deg=before_deg,
            to_deg=self._heading_deg,
            pitch_deg=random.uniform(2, 9) * random.choice([-1, 1]),
            roll_deg=random.normal(0, 2.5),
        )
        self._now_s = flight.end_s
        return flight

    def _lean(self, feet: list[str]) -> list[Push]:
        """A steady lean from landing to the next lift, and a push on the other side for each foot that moves."""
        random, start_s = self._random, self._now_s + 0.05
        lean_n = self._weight_n * self._varied(0.16, 0.08, 0.25)
        pushes = []
        self._now_s += self._varied(0.6, 0.4, 0.3)
        for foot in feet:
            side = self._healthy_x if foot == "injured" else -self._healthy_x
            if random.random() < self._between(0.25, 0.04):  # Hesitates: half a try, then a wait.
                pushes.append(Push(self._now_s, 0.6, 0.15 * lean_n, 0.15 * side, 0.0, 0.3))
                self._now_s += random.uniform(0.8, 3.0)
            force_n = self._weight_n * self._varied(0.34, 0.17, 0.15) * (1.0 if foot == "injured" else 0.75)
            duration_s = self._varied(1.0, 0.7, 0.2)
            x_m = side * self._varied(0.235, 0.22, 0.08)
            pushes.append(Push(self._now_s, duration_s, force_n, x_m, random.normal(-0.02, 0.025), 0.4 * duration_s))
            self._now_s += duration_s + self._varied(0.35, 0.15, 0.5)
        self._now_s += self._varied(0.45, 0.3, 0.3)
        lean = Push(start_s, self._now_s - start_s, lean_n, random.normal(0, 0.008), random.normal(0, 0.02), 0.25)
        self._now_s += random.uniform(0.0, 0.2)
        return [lean, *pushes]
