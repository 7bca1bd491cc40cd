"""Runs the flashed firmware, drivers included, on an emulated RP2040, and prints how busy and how punctual it is.

Usage: python benchmarks/emulator [SCENARIO ...] (needs the test extra). The first run builds the emulator.
"""

import argparse
import os
import sys
import tempfile
from contextlib import closing
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path[0] = str(ROOT)

from benchmarks.emulator.board import EmulatedBoard, Hardware  # noqa: E402
from benchmarks.emulator.build import ensure_built  # noqa: E402
from benchmarks.emulator.scenarios import SCENARIOS, Run, Scenario  # noqa: E402
from benchmarks.emulator.wearing import START_MS, Wearing  # noqa: E402
from gaithost.readers import read  # noqa: E402

_ENDING_S = 5  # A generated walk ends standing, which is not measured.
_PROFILE_ROWS = 30


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", metavar="SCENARIO", help=f"{', '.join(SCENARIOS)}; all by default")
    parser.add_argument("--seconds", type=float, default=20, help="how long each is measured, in the board's time")
    parser.add_argument("--walk", type=Path, help="a recording to play, in place of a generated walk")
    parser.add_argument("--profile", action="store_true", help="show where the time goes, in place of the figures")
    parser.add_argument("--miss-cycles", type=int, default=56, help="the cost of a miss in the flash's cache")
    parser.add_argument("--erase-ms", type=float, default=45, help="the time to erase a sector of the flash")
    parser.add_argument("--build", type=Path, default=os.environ.get("GAITHOST_EMULATOR", ROOT / ".emulator"))
    arguments = parser.parse_args()
    if unknown := set(arguments.scenarios) - set(SCENARIOS):
        parser.error(f"there is no scenario {', '.join(unknown)}: choose from {', '.join(SCENARIOS)}")
    return arguments


def measure(scenario: Scenario, arguments: argparse.Namespace, scratch: Path) -> dict[str, str]:
    duration_s = scenario.lead_s + arguments.seconds
    wearing = Wearing(read(arguments.walk) if arguments.walk else scenario.generate(duration_s + _ENDING_S))
    hardware = Hardware(arguments.miss_cycles, arguments.erase_ms, scenario.flash_mb, cable=bool(scenario.prepare))
    with closing(EmulatedBoard(arguments.build, scratch, wearing, hardware)) as board:
        run = Run(board, wearing, START_MS + 1000 * min(duration_s, wearing.walk.duration_s))
        if scenario.prepare:
            board.run_until(START_MS - 1000)
            scenario.prepare(run)
        board.run_until(START_MS + 1000 * scenario.lead_s)
        if arguments.profile:
            board.ask("start_profile")
        before = board.ask("counters")
        scenario.act(run)
        after = board.ask("counters")
        elapsed_ms, asleep_ms, erases = (after[name] - before[name] for name in ("now_ms", "asleep_ms", "erases"))
        run.figures["awake"] = f"{1 - asleep_ms / elapsed_ms:.1%}"
        run.figures["sectors erased"] = f"{erases:g}"
        if arguments.profile:
            return run.figures | profile(board, elapsed_ms)
        scenario.judge(run)
        if run.client:
            run.figures["free heap"] = f"{run.client.request('check')['free_heap_bytes'] / 1024:.0f} KB"
        faults = {"IMU words lost": after["lost_imu_words"], "HX711 powered down": after["cell_power_downs"]}
        return run.figures | {name: str(count) for name, count in faults.items() if count}


def profile(board: EmulatedBoard, elapsed_ms: float) -> dict[str, str]:
    functions = sorted(board.ask("finish_profile"), key=lambda function: -function["ms"])[:_PROFILE_ROWS]
    return {
        f"{rank:2} {each['name']}": f"{each['ms'] / elapsed_ms:5.1%}, {1000 * each['calls'] / elapsed_ms:5.0f} calls "
        f"a second of {each['ms'] / each['calls']:.3f} ms, "
        f"{1000 * each['allocations'] / elapsed_ms:.0f} allocations a second"
        for rank, each in enumerate(functions, 1)
    }


def main() -> None:
    arguments = parse_arguments()
    ensure_built(arguments.build.resolve())
    for name in arguments.scenarios or SCENARIOS:
        with tempfile.TemporaryDirectory() as scratch:
            figures = measure(SCENARIOS[name], arguments, Path(scratch))
        print(f"{name} (emulated)")
        width = max(map(len, figures))
        print("".join(f"  {label:{width}}  {figure}\n" for label, figure in figures.items()), flush=True)


if __name__ == "__main__":
    main()
