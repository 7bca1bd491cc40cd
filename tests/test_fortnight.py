"""A simulated patient's two weeks at home, from the loan to the progress page, on the flashed firmware."""

from collections import Counter
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace
from zoneinfo import ZoneInfo

import pytest

from gaithost.clinic.database import tables
from gaithost.clinic.equipment.boards import Simulated
from gaithost.devices import client as board_client
from gaithost.simulation import ankle
from tests.support.clinic import add_users, api_client, finished, make_app, make_site, ok, use_quick_hashes
from tests.support.hardware.clock_chips import Ds3231
from tests.support.hardware.worn_board import USB, WornBoard, rows_of, turning_over
from tests.support.zones import local_zone

HOME = ZoneInfo("Europe/Madrid")
SPRING, AUTUMN = datetime(2025, 3, 24, 10, tzinfo=HOME), datetime(2025, 10, 20, 10, tzinfo=HOME)
"""The clocks change on the sixth night after each."""
FLAT_DAY = 9


class Fortnight:
    """The laptop's clock follows the board's model."""

    def __init__(self, board, start, folder, monkeypatch):
        self.board, self._start = board, start
        self.true_steps = Counter()
        fortnight = self

        class Then(datetime):
            @classmethod
            def now(cls, tz=None):
                return datetime.fromtimestamp(fortnight.unix_s(), tz)

        monkeypatch.setattr(tables, "datetime", Then)
        monkeypatch.setattr(board_client, "datetime", Then)
        monkeypatch.setattr(board_client, "time", SimpleNamespace(time=self.unix_s))
        use_quick_hashes(monkeypatch)
        site = make_site(folder, [Simulated(board.firmware.board.unique_id(), "ankle", "Cue", board.link)])
        self._app, self._therapist = make_app(site), add_users(site.database)["therapist"]

    def unix_s(self):
        return self._start.timestamp() + self.board.now_ms / 1000

    def lend(self):
        self.board.run(1)
        api = api_client(self._app, self._therapist)
        [found] = ok(api.post("/api/devices/find"))["boards"]
        self._device = ok(api.post("/api/devices/pair", json={"address": found["address"]}))["id"]
        self.patient = ok(api.post("/api/patients", json={"name": "Demo patient 1", "injured": "left"}))["id"]
        ok(api.post("/api/loans", json={"device_id": self._device, "patient_id": self.patient}))
        ok(api.post(f"/api/devices/{self._device}/prepare"))

    def live_through(self, mishap):
        """Each day has a walk close to one of its midnights, where an hour's error would move it to another day."""
        for day in range(1, 14):
            if day % 2:
                self._walk(day, hours=0.3)
            if day != FLAT_DAY:
                self._charge(day, from_hours=1)
            else:
                self.rest_until(day, 11)
                mishap(self)
            if day % 2 == 0:
                self._walk(day, hours=23.7)
        self.rest_until(14, 10)

    def run_flat(self):
        self.board.port.battery_mv = 3500
        self.board.run(60).run(6 * 3600)
        assert self.board.port.spent_ms["deep sleep", 240, False] > 5.5 * 3_600_000
        self.board.port.battery_mv = 4100
        self.board.run(400)

    def run_flat_until_the_cell_cuts_out(self):
        self.run_flat()
        self.steps_before_the_loss = self.true_steps.copy()
        self.board.lose_power(3600)

    def bring_back(self):
        """Returns the progress page's steps by day, and those with no date."""
        api = api_client(self._app, self._therapist)
        assert not self.board.port.radio.is_on
        self.board.move(turning_over()).run(5)
        stored = finished(api, api.post(f"/api/devices/{self._device}/download"))["result"]["sessions"]
        results = (ok(api.get(f"/api/sessions/{each['session']['id']}/result")) for each in stored)
        self.warnings = [warning for result in results for warning in result["warnings"]]
        assert api.get(f"/patients/{self.patient}").status_code == 200
        use = ok(api.get(f"/api/patients/{self.patient}/days"))
        return {day["date"]: day["steps"] for day in use["days"] if day["steps"]}, (use["undated"] or {}).get(
            "steps", 0
        )

    def rest_until(self, day, hours):
        midnight = self._start.replace(hour=0) + timedelta(days=day)
        self.board.rest((midnight + timedelta(hours=hours)).astimezone(UTC).timestamp() - self.unix_s())

    def _walk(self, day, hours):
        self.rest_until(day, hours)
        before = len(self.board.pulses_ms())
        self.board.move(rows_of(ankle.generate(6 + day % 4, day))).run(3)
        strides = len(self.board.pulses_ms()) - before
        assert strides
        self.true_steps[datetime.fromtimestamp(self.unix_s(), HOME).date().isoformat()] += 2 * strides

    def _charge(self, day, from_hours):
        self.rest_until(day, from_hours)
        self.board.port.levels[USB] = 1
        self.rest_until(day, 7)
        self.board.port.levels.clear()


@pytest.fixture
def lent(tmp_path, monkeypatch):
    def lend(start, clock_chip=None):
        board = stack.enter_context(WornBoard(clock_chip=clock_chip))
        board.port.sleep_drift = 0.004  # More than an hour in the fortnight.
        fortnight = Fortnight(board, start, tmp_path, monkeypatch)
        fortnight.lend()
        return fortnight

    with local_zone(HOME.key), ExitStack() as stack:
        yield lend


def test_fortnight_with_a_flat_battery_has_every_step_on_its_day(lent):
    fortnight = lent(SPRING)
    fortnight.live_through(Fortnight.run_flat)
    assert fortnight.bring_back() == (fortnight.true_steps, 0) and len(fortnight.true_steps) == 13


def test_fortnight_with_a_clock_chip_has_every_step_on_its_day_through_two_power_losses(lent):
    fortnight = lent(AUTUMN, Ds3231())
    fortnight.live_through(Fortnight.run_flat_until_the_cell_cuts_out)
    fortnight.board.lose_power(60)
    fortnight.board.rest(700)
    assert fortnight.bring_back() == (fortnight.true_steps, 0)


def test_fortnight_with_one_power_loss_dates_what_followed_it_from_the_download(lent):
    fortnight = lent(AUTUMN)
    fortnight.board.port.sleep_drift = 0.0005
    fortnight.live_through(Fortnight.run_flat_until_the_cell_cuts_out)
    assert fortnight.bring_back() == (fortnight.true_steps, 0)
    assert any("counted back from a contact 3 days later" in warning for warning in fortnight.warnings)


def test_fortnight_with_two_power_losses_and_no_clock_chip_leaves_the_steps_between_them_undated(lent):
    fortnight = lent(SPRING)
    fortnight.board.port.sleep_drift = 0.0005
    fortnight.live_through(Fortnight.run_flat_until_the_cell_cuts_out)
    fortnight.board.lose_power(60)
    fortnight.board.rest(700)
    dated = fortnight.steps_before_the_loss
    assert fortnight.bring_back() == (dated, fortnight.true_steps.total() - dated.total())
