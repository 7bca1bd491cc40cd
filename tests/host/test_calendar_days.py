from datetime import datetime

import pytest

from gaithost.analysis import analyze
from gaithost.calendar_days import TIME_ZONE, days_of
from tests.support.clinic import step_log
from tests.support.zones import local_zone


def days(start, zone=None, hours=30):
    log = step_log(1, datetime.fromisoformat(start), first_s=3600 * hours)
    log.settings.update({TIME_ZONE: zone} if zone else {})
    dates, edges_s = days_of(log)
    return [day.day for day in dates], list(edges_s / 3600)


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        ("2025-03-29T20:00+01:00", ([29, 30, 31], [-20, 4, 27, 51])),
        ("2025-10-25T20:00+02:00", ([25, 26, 27], [-20, 4, 29, 53])),
        ("2025-11-05T20:00+02:00", ([5, 6, 7], [-19, 5, 29, 53])),  # Still on the summer time of its last contact.
    ],
)
def test_days_follow_daylight_saving_in_a_named_zone_and_for_an_older_log_at_home(start, expected):
    with local_zone("America/Lima"):
        assert days(start, "Europe/Madrid") == expected
    with local_zone("Europe/Madrid"):
        assert days(start) == days(start, "No/Where") == expected


def test_a_log_from_elsewhere_keeps_its_own_offset_even_if_that_is_zero():
    with local_zone("Asia/Tokyo"):
        assert days("2025-01-10T20:00+00:00", hours=5) == ([10, 11], [-20, 4, 28])


def test_steps_just_after_the_short_days_midnight_are_on_the_next_day():
    log = step_log(20, datetime.fromisoformat("2025-03-30T01:00+01:00"), first_s=22.5 * 3600)
    log.settings[TIME_ZONE] = "Europe/Madrid"
    table = analyze(log).tables["days"]
    assert dict(zip(table["date"], table["steps"], strict=True)) == {"2025-03-30": 0, "2025-03-31": 40}
