"""Each instrument describes its charts once; figures, PDFs and the web pages all draw that description."""

from gaithost.instruments import instrument_named
from gaithost.recording import Recording
from gaithost.reports.charts.cue import with_cue_charts
from gaithost.reports.charts.markers import with_markers
from gaithost.reports.charts.model import Chart
from gaithost.reports.charts.ranges import calmed
from gaithost.result import Result


def charts_of(recording: Recording, result: Result) -> list[Chart]:
    """The session's charts, the most telling first. The one that shows the samples is called `signal`."""
    charts: list[Chart] = instrument_named(result.instrument).module("reports.charts").charts(recording, result)
    return with_markers(list(map(calmed, with_cue_charts(charts, recording, result))), recording.markers)
