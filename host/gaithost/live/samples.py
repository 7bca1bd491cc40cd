"""Batches of samples: joining them, and keeping the last few seconds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from gaithost.arrays import Floats
from gaithost.devices.live import Samples
from gaithost.recording import Recording


def merged(batches: Sequence[Samples]) -> Samples:
    """With the channels of the last batch; one that an earlier batch lacks is missing there."""
    last = batches[-1]
    channels = {name: np.concatenate([channel(batch, name) for batch in batches]) for name in last.channels}
    return Samples(np.concatenate([batch.time_s for batch in batches]), channels, arrived_s=last.arrived_s)


def channel(samples: Samples, name: str) -> Floats:
    return samples.channels[name] if name in samples.channels else np.full(len(samples.time_s), np.nan)


def as_recording(samples: Samples, about: Recording) -> Recording:
    """As the readers give it: a channel that is wholly empty is one that the sensor lacks."""
    channels = {name: values for name, values in samples.channels.items() if not np.isnan(values).all()}
    return replace(about, time_s=samples.time_s, channels=channels, board=None)


class Window:
    def __init__(self, length_s: float) -> None:
        self._length_s = length_s
        self.samples = Samples(np.empty(0), {})

    def add(self, time_s: Floats, channels: Mapping[str, Floats]) -> None:
        if len(time_s):
            self.samples = merged([self.samples, Samples(time_s, channels)])
            self.samples = self.last(self._length_s)

    def last(self, length_s: float) -> Samples:
        time_s = self.samples.time_s
        first = int(np.searchsorted(time_s, time_s[-1] - length_s)) if len(time_s) else 0
        return Samples(time_s[first:], {name: values[first:] for name, values in self.samples.channels.items()})
