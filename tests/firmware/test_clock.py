import calendar
import json
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from firmware.drivers.clock_chip import ClockChip
from gaithost.devices.download import download
from gaithost.readers import read
from gaithost.simulation import ankle
from tests.support.hardware import chips
from tests.support.hardware.clock_chips import Ds3231, Pcf8563
from tests.support.hardware.worn_board import WornBoard, rows_of
from tests.support.micropython import run_micropython

NOON = datetime(2025, 6, 1, 12, tzinfo=UTC)
WALK = rows_of(ankle.generate(7))
each_chip = pytest.mark.parametrize("model", [Ds3231, Pcf8563])


def tell_time(board, moment=NOON):
    """Returns the true time of the model's 0 ms."""
    with board.run(0.5).client() as client:
        client.set_clock(moment)
    return moment - timedelta(milliseconds=board.now_ms)


def seconds_off(board, zero):
    with board.run(0.5).client() as client:
        unix_ms = client.status()["unix_ms"]
    return unix_ms and (unix_ms - board.now_ms) / 1000 - zero.timestamp()


@each_chip
@given(moment=st.datetimes(datetime(2000, 1, 1), datetime(2099, 12, 1)))
@example(moment=datetime(2028, 2, 28, 23, 59, 59))
@example(moment=datetime(2024, 12, 31, 23, 59, 59))
def test_a_clock_chip_holds_the_true_date_and_reads_back_later(model, moment):
    chip, unix_s = model(), calendar.timegm(moment.timetuple())
    driver = ClockChip(chips.Bus(chip))
    assert driver.read() is None and driver.write(unix_s)
    assert chip.time() == moment.replace(microsecond=0)
    chip.advance(86_400_000)
    assert driver.read() == unix_s + 86_400


def test_an_mpu6050_at_the_ds3231s_address_is_not_taken_for_one():
    imu = chips.Mpu6050(None)
    imu.registers[:7] = bytes((0x10, 0x20, 0x11, 1, 0x15, 0x06, 0x25))
    with pytest.raises(OSError):
        ClockChip(chips.Bus(imu))
    assert ClockChip(chips.Bus(imu, Pcf8563())).write(1_750_000_000) and imu.registers[0] == 0x10


def test_the_clock_chip_driver_runs_on_micropython():
    script = """
from firmware.drivers.clock_chip import ClockChip
class Bus:
    registers = bytearray(32)
    def readfrom_mem_into(self, address, register, buffer):
        buffer[:] = self.registers[register : register + len(buffer)]
    def writeto_mem(self, address, register, data):
        self.registers[register : register + len(data)] = data
chip = ClockChip(Bus())
print(chip.write(2222222222), chip.read())
"""
    assert run_micropython(script).split() == ["True", "2222222222"]


@each_chip
def test_a_clock_chip_bridges_a_power_loss_unless_it_stopped_too(model):
    with WornBoard(clock_chip=model()) as board:
        zero = tell_time(board)
        board.lose_power(3 * 86_400)
        assert seconds_off(board, zero) == pytest.approx(0, abs=2)
        board.clock_chip.lose_power()
        board.lose_power(10)
        assert seconds_off(board, zero) is None


def test_a_clock_chip_that_someone_else_set_is_not_believed():
    chip = Pcf8563()
    ClockChip(chips.Bus(chip)).write(1_750_000_000)
    with WornBoard(clock_chip=chip) as board:
        assert seconds_off(board, NOON) is None


def test_an_esp32_keeps_the_time_through_a_restart_but_not_through_a_power_loss():
    with WornBoard() as board:
        zero = tell_time(board)
        with board.rest(100).client() as client:
            client.restart()
        assert seconds_off(board.run(3), zero) == pytest.approx(0, abs=1)
        board.lose_power(1)
        assert seconds_off(board, zero) is None


def test_downloaded_sessions_of_the_power_on_of_a_contact_are_dated_even_after_another_power_loss(tmp_path):
    with WornBoard() as board:
        board.move(WALK).rest(30).lose_power(100)
        walked_ms = board.now_ms
        zero = tell_time(board.move(WALK).rest(300))
        board.lose_power(100)
        with board.run(1).client() as client:
            client.set_clock()
            lost, dated = (each.path for each in download(client, tmp_path))
    assert read(lost).started_at is None and "unknown" in read(lost).warnings[0]
    assert (read(dated).started_at - zero).total_seconds() == pytest.approx(walked_ms / 1000, abs=1)
    assert not read(dated).warnings and dated.read_bytes() == board.storage.files["sessions/000002.log"]

    note = dated.with_name(dated.name + ".clock")
    for damaged in (b"\xff", b"[]", json.dumps({"readings": [[1]]}).encode()):
        note.write_bytes(damaged)
        assert read(dated).started_at is None
