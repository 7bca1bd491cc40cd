"""How long each board's cell lasts, modelled: a day is played through the real firmware, and currents are looked up.

Usage: python benchmarks/battery_day.py [RECORDINGS] (needs the test extra, and some minutes). The port and the IMU are
models, and nothing was measured on a board.
"""

import csv
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from gaithost.devices.download import download
from gaithost.readers import read
from tests.support.hardware.worn_board import WornBoard, rows_of, turning_over

STEPS, WAKING_S, DAY_S = 10_000, 16 * 3600, 24 * 3600
STIR_EVERY_S = 240
CYCLING_S = 1800
USABLE_SHARE = 0.95  # The firmware stops at 5%.
MOTOR_MA = 80  # Assumed, at full duty.
LSM6DSOX_MA, MPU6050_MA = 0.55, 3.8  # Their datasheets. The MPU-6886 is counted as an MPU-6050.


@dataclass(frozen=True)
class Chip:
    """In mA. `awake` has running and idle by MHz."""

    awake: dict[int, tuple[float, float]]
    light_sleep: float
    radio_on: float


# ESP32-S3 Series Datasheet, 5.6: all peripheral clocks on; light sleep with 8 MB of PSRAM; the Bluetooth receiver.
ESP32_S3 = Chip({80: (42.6, 36.1), 240: (65.9, 47.6)}, 0.38, 93)
# ESP32 Series Datasheet, table 4-2: the ends of each range. The radio's 100 mA is assumed.
ESP32 = Chip({80: (31, 20), 240: (68, 30)}, 0.8, 100)
# A Pico, as measured in MicroPython's issue 8770 and pull request 8832. Its radio module is counted as an ESP32's.
RP2040 = Chip({125: (21, 21)}, 1.0, 121)


@dataclass(frozen=True)
class Build:
    board: str
    chip: Chip
    imu: str
    imu_ma: float
    # Both assumed: what the regulator and a power LED draw, and what a step-up converter to VIN passes on.
    board_ma: float
    efficiency: float = 1.0
    cell_mah: int = 500


BUILDS = (
    Build("esp32-s3", ESP32_S3, "LSM6DSOX", LSM6DSOX_MA, 2.1),
    Build("esp32-s3", ESP32_S3, "MPU-6050", MPU6050_MA, 2.1),
    Build("xiao-esp32-s3", ESP32_S3, "LSM6DSOX", LSM6DSOX_MA, 1.6),  # Seeed gives 2 mA for the board in light sleep.
    Build("esp32", ESP32, "LSM6DSOX", LSM6DSOX_MA, 2.1),
    Build("m5stickc-plus2", ESP32, "its own", MPU6050_MA, 2.1, cell_mah=200),
    Build("nano-esp32", ESP32_S3, "LSM6DSOX", LSM6DSOX_MA, 2.1, efficiency=0.75),
    Build("nano-rp2040-connect", RP2040, "its own", LSM6DSOX_MA, 2.1, efficiency=0.75),
)


@dataclass(frozen=True)
class Day:
    hours: Counter[tuple[str, int, bool]]
    """By state, MHz and whether the radio is on."""
    full_motor_h: float
    steps: int


def movements(folder: Path, *activities: str) -> list[list[list[float]]]:
    with (folder / "index.csv").open(encoding="utf-8") as index:
        files = [row["file"] for row in csv.DictReader(index) if row["activity"] in activities]
    return [rows_of(read(folder / name)) for name in files[:12]]


def play_day(board_name: str, recordings: Path) -> Day:
    """Walks spread over 16 hours with small movements between them, a ride, a download, and a night off the charger."""
    walks = cycle(movements(recordings / "ankle" / "stroke", "walk"))
    stirs = cycle(movements(recordings / "ankle" / "umafall", "sit_stand", "bending", "lie_down"))
    ride = movements(recordings / "ankle" / "hugadb", "cycling")[0]
    with WornBoard(board_name) as board, tempfile.TemporaryDirectory() as folder:
        port = board.rest(700).port
        port.spent_ms.clear()
        start_ms, steps = board.now_ms, 0

        def elapsed_s() -> float:
            return float(board.now_ms - start_ms) / 1000

        while elapsed_s() < CYCLING_S:
            board.move(ride)
        while elapsed_s() < WAKING_S:
            edges = len(port.motor_edges_ms)
            is_walk = steps < STEPS * min(1.0, (elapsed_s() + 2 * STIR_EVERY_S) / WAKING_S)
            board.move(next(walks if is_walk else stirs))
            steps += len(port.motor_edges_ms) - edges if is_walk else 0  # Two edges to a stride, and two steps.
            board.run(STIR_EVERY_S - elapsed_s() % STIR_EVERY_S)
        with board.move(turning_over()).run(5).client() as client:
            download(client, Path(folder))
        board.run(DAY_S - elapsed_s())
    return Day(Counter({key: ms / 3.6e6 for key, ms in port.spent_ms.items()}), port.motor_ms / 3.6e6, steps)


def chip_mah(day: Day, chip: Chip) -> float:
    def current_ma(state: str, mhz: int, radio_on: bool) -> float:
        if radio_on:
            return chip.radio_on
        return chip.light_sleep if state == "light sleep" else chip.awake[mhz][state == "idle"]

    return sum(hours * current_ma(*key) for key, hours in day.hours.items())


def main() -> None:
    recordings = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[2] / "shared" / "data"
    days = {name: play_day(name, recordings) for name in ("esp32-s3", "nano-rp2040-connect")}
    for name, day in days.items():
        states: Counter[str] = Counter()
        for (state, _, radio_on), hours in day.hours.items():
            states["radio on" if radio_on else state] += hours
        described = ", ".join(f"{state} {hours:.2f} h" for state, hours in states.most_common())
        print(f"{name}: {day.steps:,} steps; {described}; motor at full duty {day.full_motor_h:.2f} h")
    print("\n| `--board` | IMU | Cell, mAh | mAh a day, bare module | Hours, bare module | Hours, whole board |")
    print("|---|---|---|---|---|---|")
    for build in BUILDS:
        day = days["nano-rp2040-connect" if build.chip is RP2040 else "esp32-s3"]
        bare_mah = chip_mah(day, build.chip) + 24 * build.imu_ma + day.full_motor_h * MOTOR_MA
        whole_mah = (bare_mah + 24 * build.board_ma) / build.efficiency
        bare_h, whole_h = (24 * USABLE_SHARE * build.cell_mah / mah for mah in (bare_mah, whole_mah))
        print(f"| `{build.board}` | {build.imu} | {build.cell_mah} | {bare_mah:.0f} | {bare_h:.0f} | {whole_h:.0f} |")


if __name__ == "__main__":
    main()
