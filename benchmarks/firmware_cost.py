"""What each instrument's firmware costs per sample on the 32-bit MicroPython, and the heap it leaves free.

Usage: python benchmarks/firmware_cost.py (needs the test extra). Fuel counts WebAssembly instructions: it is
repeatable, and does not convert to time on a board. The heap is locked, so a row that appears
allocated 0 bytes. A simulated walk stands in for the sensor's driver, and its own fuel is taken off.
"""

import json
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from gaithost.devices.flashing.imports import modules_needed
from gaithost.instruments import INSTRUMENTS
from gaithost.recording import Recording
from gaithost.simulation.board import starting_settings
from tests.support.boards import ON_BOARD, encoded_readings, fuel_with_heap_locked
from tests.support.micropython import run_micropython, run_wasm

SHORT, LONG = 1000, 3000
LOAD = """
import gc, sys
for absent in ("machine", "bluetooth", "cryptolib"):
    sys.modules[absent] = sys
for name in sys.argv[1:]:
    __import__(name)
gc.collect()
print(gc.mem_alloc())
"""


def loaded_code_kb(name: str) -> int:
    """All that is flashed, drivers and Bluetooth included."""
    roots = ["firmware.boards.esp32_s3", "firmware.boards.microcontroller", "firmware.main"]
    return int(run_wasm(LOAD, *modules_needed([*roots, f"firmware.instruments.{name}"]))[0]) // 1024


def free_heap_kb(walk: Recording) -> int:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "readings").write_bytes(encoded_readings(walk))
        settings = json.dumps(starting_settings(walk))
        return int(run_micropython(ON_BOARD / "play.py", walk.instrument, settings, cwd=folder)) // 1024


def fuel_per_sample(walk: Recording, logged: str, extent: str) -> float:
    """From two lengths, so that start-up cancels."""
    short, long = (fuel_with_heap_locked(walk, samples, logged, extent) for samples in (SHORT, LONG))
    return float(long - short) / (LONG - SHORT)


def main() -> None:
    print("| firmware | fuel a sample | logging raw | with an idle pass, chores and writes | free of 144 KB | code |")
    print("|---|---|---|---|---|---|")
    for name, instrument in INSTRUMENTS.items():
        if instrument.firmware == name:
            walk = instrument.module("simulation").generate(40.0, 0)
            sensor = fuel_per_sample(walk, "steps", "sensor")
            runs = (("steps", "sample"), ("raw", "sample"), ("steps", "loop"))
            fuels = " | ".join(f"{fuel_per_sample(walk, *run) - sensor:,.0f}" for run in runs)
            print(f"| {name} | {fuels} | {free_heap_kb(walk)} KB | {loaded_code_kb(name)} KB |", flush=True)


if __name__ == "__main__":
    main()
