"""The SWalker's messages as samples. They carry no time, so each is stamped as it arrives."""

import numpy as np

from gaithost.devices.live import Samples
from gaithost.devices.swalker import SWalkerParser
from gaithost.physics import GRAVITY_M_S2

_USUAL_INTERVAL_S = 0.1
_LEAST_INTERVAL_S = 0.001


class SWalkerDecoder:
    advice = "What comes from this port is not the SWalker's messages: check the port and its baud rate."
    simulated = False

    def __init__(self, weight_kg: float | None) -> None:
        self._parser, self._weight_kg = SWalkerParser(), weight_kg
        self._origin_s: float | None = None
        self._reached_s = -np.inf
        self.damaged = 0

    def feed(self, data: bytes, arrived_s: float) -> Samples | None:
        messages = self._parser.feed(data)
        self.damaged, count = self._parser.damaged, len(messages)
        if not count:
            return None
        if self._origin_s is None:
            self._origin_s = arrived_s - (count - 1) * _USUAL_INTERVAL_S
        # Messages that come together were sent one after another, since the last that came.
        end_s = max(arrived_s - self._origin_s, self._reached_s + count * _LEAST_INTERVAL_S)
        interval_s = min(_USUAL_INTERVAL_S, (end_s - self._reached_s) / count)
        self._reached_s = end_s
        channels = {
            "left_hip_deg": np.array([message.left_hip_deg for message in messages]),
            "right_hip_deg": np.array([message.right_hip_deg for message in messages]),
            "support_n": GRAVITY_M_S2 * np.array([message.load_kg for message in messages]),
        }
        if self._weight_kg:
            channels["support_pct"] = np.array([message.support_pct(self._weight_kg) for message in messages])
        return Samples((end_s - interval_s * np.arange(count)[::-1]).round(4) + 0.0, channels, arrived_s=arrived_s)
