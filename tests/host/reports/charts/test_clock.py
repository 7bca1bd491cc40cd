from dataclasses import replace
from datetime import datetime

import numpy as np

from gaithost import analyze
from gaithost.recording import BoardRecord, Recording
from gaithost.reports.charts import charts_of
from gaithost.reports.charts.clock import clock_ticks, span_text
from gaithost.simulation import ankle

MORNING = datetime(2025, 3, 3, 8, 20).astimezone()
DAY = Recording("ankle", np.empty(0), {}, board=BoardRecord(4 * 3600.0, ankle.simulate(10.0).events))


def first_panel(recording, started_at):
    return charts_of(recording, analyze(recording), started_at)[0].panels[0]


def test_a_day_at_home_has_the_time_of_day():
    panel = first_panel(DAY, MORNING)
    assert panel.clock_label == "Time of day"
    assert clock_ticks(panel, (0, 9000), most=4) == {2400: "09:00", 6000: "10:00"}
    assert clock_ticks(panel, (61, 69), most=2) == {65: "08:21:05"}
    assert list(clock_ticks(panel, (0, 86_400), most=2).values()) == ["12:00\n03 Mar", "00:00\n04 Mar"]


def test_without_a_start_it_has_hours_whatever_the_recording_says():
    panel = first_panel(replace(DAY, started_at=MORNING), None)
    assert clock_ticks(panel, (-100, 9000), most=4) == {0: "0:00", 3600: "1:00", 7200: "2:00"}


def test_a_walk_stays_in_seconds():
    assert first_panel(ankle.generate(10.0), MORNING).clock_label == ""


def test_a_part_is_told_as_its_axis_tells_it():
    assert span_text((5, 20.5), 60, MORNING) == "5 to 20.5 s"
    assert span_text((60, 3661), 7200, None) == "0:01:00 to 1:01:01"
    assert span_text((60, 3661), 7200, MORNING) == "03 Mar, 08:21:00 to 09:21:01"
    assert span_text((0, 86_400), 90_000, MORNING) == "03 Mar, 08:20:00 to 04 Mar, 08:20:00"
