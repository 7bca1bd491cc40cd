from dataclasses import replace

import numpy as np
import pytest

from gaithost.reports.charts.plates import charts
from gaithost.reports.figures import png
from tests.support.plates import FORCES, analysed, robot, treadmill
from tests.support.recordings import only, without


def drawn(recording, **settings):
    return {chart.name: chart for chart in charts(recording, analysed(recording, **settings))}


def layer(panel, label):
    return next(layer for layer in panel.layers if layer.label == label)


def test_a_robot_walk_has_every_figure_with_each_side_in_its_colour():
    found = drawn(robot("on_left")[0], cycles="3-12")
    assert list(found) == ["signal", "gaitogram", "forces", "synchronised", "consistency"]
    layers = [layer for chart in found.values() for panel in chart.panels for layer in panel.layers]
    for side in ("left", "right"):
        assert {layer.colour for layer in layers if layer.label.lower().startswith(side)} == {side}
    static, dynamic = found["gaitogram"].panels
    assert np.ptp(layer(dynamic, "Left stance line").y) > 2 * np.ptp(layer(static, "Left stance line").y)
    assert layer(found["synchronised"].panels[0], "Left").y[30] == pytest.approx(75, abs=4)
    assert layer(found["synchronised"].panels[1], "Left presses more").low[30] < -30
    strikes = layer(found["consistency"].panels[0], "Left heel strike")
    assert strikes.x.tolist() == list(range(3, 13))
    assert strikes.y.mean() == pytest.approx(-11, abs=1.5)
    assert png(found["gaitogram"]).startswith(b"\x89PNG")


def test_forces_alone_have_no_gaitogram():
    assert list(drawn(treadmill()[0])) == ["signal", "forces", "synchronised", "consistency"]


def test_forces_stay_in_newtons_when_the_weight_is_not_known():
    assert drawn(without(robot("hanging")[0], "support_n"))["forces"].panels[0].y_label == "Force (N)"


def test_standing_still_has_only_its_signal():
    recording = only(robot()[0], *FORCES)
    assert list(drawn(replace(recording, channels=dict.fromkeys(FORCES, np.full(600, 350.0))))) == ["signal"]
