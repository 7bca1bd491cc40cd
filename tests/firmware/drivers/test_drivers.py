from array import array
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware.drivers import lsm6dsox_viper
from firmware.drivers.any_imu import AnyImu
from firmware.drivers.battery import Battery, percent_of
from firmware.drivers.motor import Motor
from gaithost.devices.flashing import build
from tests.support.hardware import chips
from tests.support.hardware.fake_machine import make_machine
from tests.support.micropython import run_micropython, run_wasm

each_chip = pytest.mark.parametrize("model", [chips.Lsm6dsox, chips.Mpu6050, chips.Mpu6886])


def numbered(index):
    """The gyro and the accelerometer both tell which sample this is."""
    return index, 0, 0, index / 100, 0, 0


def drain(imu):
    values, samples = array("h", [0] * 6), []
    while imu.read(values) >= 0:
        samples.append(list(values))
    return samples


def started(chip):
    imu = AnyImu(chips.Bus(chip))
    imu.start()
    chip.advance(200)
    drain(imu)
    return imu


def numbers(samples):
    assert [round(sample[0] / 10) for sample in samples] == [round(sample[3] / 10) for sample in samples]
    return [round(sample[0] / 10) for sample in samples]


@each_chip
@given(gyro=st.tuples(*[st.floats(-1995, 1995)] * 3), acc=st.tuples(*[st.floats(-7.9, 7.9)] * 3))
def test_readings_are_true_over_the_whole_range(model, gyro, acc):
    chip = model(lambda _: (*gyro, *acc))
    imu = started(chip)
    chip.advance(10)
    expected = [*(10 * rate for rate in gyro), *(1000 * g for g in acc)]
    assert drain(imu)[0] == pytest.approx(expected, abs=0.9)


@pytest.mark.parametrize(
    "chip",
    [
        chips.Lsm6dsox(numbered, address=0x6B),
        chips.Lsm6dsox(numbered, gyro_first=False),
        chips.Mpu6050(numbered, address=0x69),
    ],
)
def test_a_stall_loses_no_sample_and_tells_how_many_wait(chip):
    imu = started(chip)
    first = chip.samples_made
    chip.advance(700)
    assert imu.read(array("h", [0] * 6)) == chip.samples_made - first - 1
    assert numbers(drain(imu)) == list(range(first + 1, chip.samples_made))
    assert imu.overruns == 0


@pytest.mark.parametrize("chip", [*(chips.Lsm6dsox(numbered, trim=t) for t in (-30, 0, 25)), chips.Mpu6050(numbered)])
def test_the_period_is_the_chips_own(chip):
    assert started(chip).period_us == pytest.approx(1e6 / chip.rate_hz(), abs=2)


@each_chip
def test_an_overrun_is_counted_and_what_follows_is_in_step(model):
    chip = model(numbered)
    imu = started(chip)
    chip.advance(4000)
    kept = numbers(drain(imu))
    assert kept == list(range(chip.samples_made - len(kept), chip.samples_made))
    chip.advance(100)
    assert numbers(drain(imu))[-9:] == list(range(chip.samples_made - 9, chip.samples_made))
    assert imu.overruns == 1


def test_half_a_sample_is_not_joined_to_the_next():
    chip = chips.Lsm6dsox(numbered)
    imu = started(chip)
    halved = chip.samples_made
    chip.advance(50)
    chip.fifo.pop(0)
    assert numbers(drain(imu)) == list(range(halved + 1, chip.samples_made))


@each_chip
def test_the_settling_gyro_is_not_believed(model):
    chip = model(lambda index: (1500 if index < 8 else 0, 0, 0, 0, 0, 1))
    imu = AnyImu(chips.Bus(chip))
    imu.start()
    chip.advance(300)
    assert {sample[0] for sample in drain(imu)} == {0}


@pytest.mark.parametrize(("model", "register"), [(chips.Lsm6dsox, 0x0F), (chips.Mpu6050, 0x75)])
def test_another_chip_at_the_address_is_named_and_left_alone(model, register):
    chip = model(numbered)
    chip.registers[register] = 0x70
    before = bytes(chip.registers)
    with pytest.raises(OSError, match="says it is 0x70"):
        AnyImu(chips.Bus(chip)).start()
    assert chip.registers == before


@each_chip
def test_a_chip_that_lost_power_works_after_another_start(model):
    chip = model(numbered)
    imu = started(chip)
    chip.answers = False
    with pytest.raises(OSError):
        drain(imu)
    with pytest.raises(OSError, match="no LSM6DSOX, MPU-6050 or"):
        imu.start()
    chip.answers = True
    chip.power_on()
    imu.start()
    chip.advance(300)
    assert numbers(drain(imu))[-1] == chip.samples_made - 1


def test_reading_allocates_nothing_on_a_32_bit_board():
    script = """
import gc
from array import array
from firmware.drivers.any_imu import AnyImu

class Bus:
    def __init__(self, identity):
        self.identity = identity
    def writeto_mem(self, address, register, data):
        pass
    def readfrom_mem_into(self, address, register, buffer):
        for index in range(len(buffer)):
            buffer[index] = 0x80 if len(buffer) > 2 else 0
        if register == 0x0F or register == 0x75:
            buffer[0] = self.identity
        elif register == 0x3A:
            buffer[0] = 60
        elif register == 0x72:
            buffer[1] = 240
        elif register == 0x78:
            buffer[0], buffer[7] = 8, 16

def measure(identity):
    imu, values, samples = AnyImu(Bus(identity)), array("h", [0] * 6), 0
    imu.start()
    before = gc.mem_alloc()
    for _ in range(100):
        samples += imu.read(values) >= 0
    print(gc.mem_alloc() - before, samples)

measure(0x6C)
measure(0x68)
"""
    assert run_wasm(script).split() == ["0", "100", "0", "100"]


def test_the_motor_starts_off_and_every_level_turns_it():
    duties = []
    machine = make_machine(None, report=lambda _, __, duty: duties.append(duty))
    motor = Motor(machine.PWM(machine.Pin(1), 20_000, duty_u16=123))
    for level in (1, 50, 100, 250, 0):
        motor.set_level(level)
    assert [round(duty / 655.35) for duty in duties[1:]] == [0, 36, 67, 100, 100, 0]


def test_charge_rises_with_voltage_and_is_unknown_without_a_cell():
    percents = [percent_of(mv) for mv in range(2700, 4601)]
    assert percents == sorted(percents)
    assert set(percents) == set(range(101))
    assert [percent_of(mv) for mv in (0, 3300, 3900, 4200, 6000)] == [None, 0, 62, 100, None]


def test_the_battery_reads_the_same_with_and_without_factory_calibration():
    class Calibrated:
        def read_uv(self):
            return 1_950_000

    class Plain:
        def read_u16(self):
            return round(1.951 / 3.3 * 65535)

    assert Battery(Calibrated()).percent() == Battery(Plain()).percent() == percent_of(3900)


def test_the_lsm6dsoxs_counts_are_scaled_alike_as_machine_code_and_as_python(tmp_path):
    script = """
import sys
sys.path.append(".")
from array import array
from lsm6dsox_viper import convert
values = array("h", [0] * 6)
for count in list(range(0, 65536, 97)) + [32767, 32768, 65535]:
    pair = bytearray(b"".join([b"t"] + [((count * n) & 65535).to_bytes(2, "little") for n in (1, 3, 5)]) * 2)
    pair[9] ^= 0x55
    convert(pair, 8 if count & 1 else 1, values)
    print(*values)
"""
    native_abi = int(run_micropython("import sys; print(sys.implementation._mpy >> 8)"))
    if native_abi >> 2 & 15 != 2:
        pytest.skip("this MicroPython loads no x64 machine code")
    printed = {}
    for abi in (0, native_abi):
        module = build._module(Path(lsm6dsox_viper.__file__), "lsm6dsox_viper.py", abi)
        (tmp_path / "lsm6dsox_viper.mpy").write_bytes(module)
        printed[module[2] >> 2] = run_micropython(script, cwd=tmp_path)
    assert printed[0] == printed[2] and len(set(printed[0].splitlines())) > 600
