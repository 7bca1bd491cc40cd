"""What the five simulators share: each has `simulate`, which gives a SimulatedWalk, and `generate`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import ParamSpec, TypeVar

import numpy as np

from gaithost.arrays import Floats
from gaithost.errors import UsageError
from gaithost.events import Events
from gaithost.recording import Recording

_Arguments = ParamSpec("_Arguments")
_Gait = TypeVar("_Gait")


@dataclass(frozen=True, eq=False)
class SimulatedWalk:
    """A recording and the truth behind it."""

    recording: Recording
    events: Events


def recording_only(simulate: Callable[_Arguments, SimulatedWalk]) -> Callable[_Arguments, Recording]:
    """An instrument's `generate`: it takes what its `simulate` takes."""

    def generate(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> Recording:
        return simulate(*arguments, **options).recording

    return generate


def gait_named(name: str, gaits: Mapping[str, _Gait]) -> _Gait:
    if name not in gaits:
        raise UsageError(f"There is no simulated gait called {name!r}. Choose from {', '.join(gaits)}.")
    return gaits[name]


def least_jerk(share: Floats) -> Floats:
    """From 0 to 1, as a limb moves from rest to rest."""
    share = np.clip(share, 0, 1)
    return share**3 * (10 - 15 * share + 6 * share**2)
