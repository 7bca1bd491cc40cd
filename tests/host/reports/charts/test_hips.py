import numpy as np

from gaithost.analysis import analyze
from gaithost.reports.charts.hips import charts
from tests.support.hips import standing, walk
from tests.support.recordings import with_channels


def test_the_first_chart_has_the_raw_angles_events_and_walking():
    recording = walk(14).recording
    recording = with_channels(recording, right_hip_deg=-recording.channels["right_hip_deg"])
    result = analyze(recording)
    angles, strides = charts(recording, result)
    right = {layer.label: layer for layer in angles.panels[1].layers}
    assert np.array_equal(right["Right hip"].y, recording.channels["right_hip_deg"])
    assert "flexion down" in angles.panels[1].y_label
    assert len(right["Right heel strike"].x) == len(right["Right toe off"].x) == 7
    assert right["Walking"].spans == result.bouts
    assert [len(layer.x) for layer in strides.panels[1].layers] == [6, 6]


def test_standing_has_only_the_angles():
    assert [chart.name for chart in charts(standing(), analyze(standing()))] == ["signal"]
