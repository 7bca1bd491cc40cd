"""The force plates' live perspective (Spelitz 2020, sections 8.1 to 8.5)."""

from gaithost.analysis.plates.live import LivePlates
from gaithost.devices.live import Samples
from gaithost.live.views.view import Given, LiveView, Parts


class PlatesView(LiveView):
    def __init__(self, given: Given) -> None:
        super().__init__(given)
        self._analyser = LivePlates(given.options, given.about.settings)
        self._recent = self._analyser.recent()

    def feed(self, samples: Samples) -> None:
        if self._analyser.feed(samples.time_s, samples.channels):
            self._recent = self._analyser.recent()

    def parts(self) -> Parts:
        return {"now": self._analyser.now(), "recent": self._recent}
