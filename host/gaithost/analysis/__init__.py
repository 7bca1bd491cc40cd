"""From a Recording to a Result. Nothing here knows a file, a database or a device."""

from dataclasses import replace

from gaithost.analysis.cue import with_cue
from gaithost.analysis.distance import distance_findings
from gaithost.analysis.quality import inspected
from gaithost.analysis.quality.clocks import unshared_clocks
from gaithost.analysis.quality.finding import marked
from gaithost.analysis.quality.placement import overall, placements, with_placement
from gaithost.analysis.quality.possible import impossibilities
from gaithost.analysis.selection import selected
from gaithost.analysis.settings import resolved
from gaithost.instruments import instrument_named
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Result


def analyze(recording: Recording, options: Options | None = None) -> Result:
    """Check the signal, keep the chosen part, run the instrument's own analysis, and check what comes out."""
    options = options or Options()
    analysis = instrument_named(recording.instrument).module("analysis")
    options = replace(options, settings=resolved(analysis.SETTINGS, options.settings, recording.instrument))
    inspection = inspected(recording)
    recording = selected(inspection.recording, options)
    worn = placements(recording, options, inspection.findings)
    options = replace(options, placement=overall(worn))
    result = analysis.analyze(recording, options)
    result = replace(result, warnings=(*recording.warnings, *result.warnings), simulated=recording.simulated)
    # Causes first: a figure keeps the first reason given, and one that is null by then is not judged again.
    result = marked(result, inspection.findings)
    result = with_placement(result, worn)
    result = marked(result, unshared_clocks(recording, options, result))
    result = marked(result, distance_findings(inspection.recording, options, result, inspection.lost))
    result = marked(result, impossibilities(result, options))
    return with_cue(result, inspection.recording, options)
