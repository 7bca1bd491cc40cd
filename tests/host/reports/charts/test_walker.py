from gaithost.analysis import analyze
from gaithost.reports.charts.walker import charts
from gaithost.reports.figures import png
from gaithost.simulation.walker import generate


def test_the_charts_draw():
    walk = generate(20)
    found = charts(walk, analyze(walk))
    assert [chart.name for chart in found] == ["signal", "path", "steps"]
    assert all(png(chart).startswith(b"\x89PNG") for chart in found)
