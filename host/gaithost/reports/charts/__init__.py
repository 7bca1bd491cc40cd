"""Each instrument describes its charts once; figures, PDFs and the web pages all draw that description."""

from datetime import datetime

from gaithost.instruments import instrument_named
from gaithost.recording import Recording
from gaithost.reports.charts.clock import on_the_clock
from gaithost.reports.charts.cue import with_cue_charts
from gaithost.reports.charts.markers import with_markers
from gaithost.reports.charts.model import Chart
from gaithost.reports.charts.ranges import calmed
from gaithost.result import Result


def charts_of(recording: Recording, result: Result, started_at: datetime | None = None) -> list[Chart]:
    """The session's charts, the most telling first. The one that shows the samples is called `signal`.

    With `started_at`, a long recording shows the time of day. It is not taken from the recording, whose own time a
    therapist may have corrected.
    """
    charts: list[Chart] = instrument_named(result.instrument).module("reports.charts").charts(recording, result)
    charts = with_cue_charts(charts, recording, result)
    charts = [on_the_clock(calmed(chart), recording.duration_s, started_at) for chart in charts]
    return with_markers(charts, recording.markers)
