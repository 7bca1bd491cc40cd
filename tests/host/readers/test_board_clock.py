import pytest

from gaithost.readers.board_clock import BoardClock, Reading

DAY_MS, NOON_MS = 86_400_000, 1_750_000_000_000


def corrected_ms(uptime_ms, unix_ms, *readings, **more):
    header = {"boot": "b", "power_on": "a", "uptime_ms": uptime_ms, "unix_ms": unix_ms, **more}
    return BoardClock(tuple(Reading(*each) for each in readings), 60).corrected(header)["unix_ms"]


def test_only_a_reading_of_the_same_power_on_dates_a_session():
    assert corrected_ms(1000, None, ("z", 5, 0), ("a", DAY_MS, NOON_MS)) == NOON_MS - DAY_MS + 1000
    assert corrected_ms(1000, None, ("b", DAY_MS, NOON_MS)) is None


def test_drift_between_two_contacts_is_taken_out_in_proportion():
    readings = ("a", 0, NOON_MS), ("a", 10 * DAY_MS, NOON_MS + 10 * DAY_MS + 3_600_000)
    assert corrected_ms(5 * DAY_MS, NOON_MS + 5 * DAY_MS, *readings) == NOON_MS + 5 * DAY_MS + 1_800_000
    assert corrected_ms(5 * DAY_MS, NOON_MS + 5 * DAY_MS, *readings, clock_chip=True) == NOON_MS + 5 * DAY_MS


@pytest.mark.parametrize(("error_ms", "own_ms"), [(3 * DAY_MS, 0), (3_600_000, 7_200_000)])
def test_a_wrong_laptop_clock_or_a_time_from_another_contact_is_no_drift(error_ms, own_ms):
    readings = ("a", 0, NOON_MS), ("a", 10 * DAY_MS, NOON_MS + 10 * DAY_MS + error_ms)
    assert corrected_ms(DAY_MS, NOON_MS + DAY_MS + own_ms, *readings) == NOON_MS + DAY_MS + own_ms
