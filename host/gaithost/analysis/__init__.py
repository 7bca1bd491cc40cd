"""From a Recording to a Result. Nothing here knows a file, a database or a device."""

from dataclasses import replace

from gaithost.analysis.cue import with_cue
from gaithost.analysis.distance import distance_warnings
from gaithost.analysis.quality import inspected
from gaithost.analysis.selection import selected
from gaithost.analysis.settings import resolved
from gaithost.instruments import instrument_named
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Result


def analyze(recording: Recording, options: Options | None = None) -> Result:
    """Check the signal, keep the chosen part, and run the instrument's own analysis."""
    options = options or Options()
    analysis = instrument_named(recording.instrument).module("analysis")
    options = replace(options, settings=resolved(analysis.SETTINGS, options.settings, recording.instrument))
    inspection = inspected(recording)
    recording = selected(inspection.recording, options)
    result = inspection.qualified(analysis.analyze(recording, options))
    result = with_cue(result, inspection.recording, options)
    doubts = distance_warnings(inspection.recording, options, result, inspection.lost)
    warnings = tuple(dict.fromkeys((*recording.warnings, *result.warnings, *doubts)))
    return replace(result, warnings=warnings, simulated=recording.simulated)
