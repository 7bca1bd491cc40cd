"""Times whole `gaithost` processes against processes that only read the same files: speed.py [CASE ...].

The data are generated. The two sides of each comparison take turns, and the best of each counts.
It needs the test extra, and a POSIX system for the memory figures.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

GAITHOST = [str(Path(sys.executable).with_name("gaithost"))]
HOUR_S = 3600.0
Row = tuple[str, float, str]


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_s: float
    memory_mb: float


def cost_of(command: list[str]) -> Cost:
    started_s = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    cpu_s = usage.ru_utime + usage.ru_stime
    return Cost(time.perf_counter() - started_s, cpu_s, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


def best_costs(*commands: list[str], rounds: int = 3) -> list[Cost]:
    runs = [[cost_of(command) for command in commands] for _ in range(rounds)]
    return [min(costs, key=lambda cost: cost.seconds) for costs in zip(*runs, strict=True)]


def python(code: str, *arguments: object) -> list[str]:
    return [sys.executable, "-c", code, *map(str, arguments)]


def write_input(call: str, *arguments: object) -> None:
    """In a process of its own: a child's peak memory starts at its parent's size."""
    root = Path(__file__).resolve().parents[1]
    code = f"import sys; from benchmarks.generated import {call}; {call}(*sys.argv[1:])"
    subprocess.run(python(code, *arguments), check=True, cwd=root)


def loadtxt(path: Path) -> list[str]:
    return python("import sys, numpy; numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1)", path)


def ratio_row(name: str, ours: Cost, floor: Cost, target: str) -> Row:
    return f"{name} ({ours.seconds:.2f} s against {floor.seconds:.2f} s)", ours.seconds / floor.seconds, target


def instrument_case(name: str) -> Callable[[Path], Iterator[Row]]:
    def rows(folder: Path) -> Iterator[Row]:
        hour, tenth = folder / "hour.csv", folder / "tenth.csv"
        write_input("write_walk", name, HOUR_S, hour)
        write_input("write_walk", name, HOUR_S / 10, tenth)
        analyses = ([*GAITHOST, "analyze", "--json", str(path)] for path in (hour, tenth))
        long, short, floor = best_costs(*analyses, loadtxt(hour))
        yield ratio_row(f"{name}: an hour, times loadtxt", long, floor, "at most 3" if name == "ankle" else "at most 6")
        yield f"{name}: the same in processor time", long.cpu_s / floor.cpu_s, ""
        yield f"{name}: an hour, MB", long.memory_mb, "under 250" if name == "ankle" else ""
        yield ratio_row(f"{name}: ten times the length, times the time", long, short, "at most 11")
        yield f"{name}: ten times the length, times the memory", long.memory_mb / short.memory_mb, "at most 11"
        if name == "ankle":
            write_input("write_repeated", hour, 12, day := folder / "day.csv")
            yield (
                "ankle: twelve hours, MB",
                cost_of([*GAITHOST, "analyze", "--json", str(day)]).memory_mb,
                "at most 500",
            )
        if name == "legs":
            write_input("write_model", model := folder / "model")
            (predicting,) = best_costs([*GAITHOST, "classifier", "predict", "--json", str(model), str(hour)])
            yield ratio_row("legs: an hour with classification, times loadtxt", predicting, floor, "at most 10")

    return rows


def workbook_rows(folder: Path) -> Iterator[Row]:
    write_input("write_workbooks", 20, 600, folder)
    read = "import sys, pathlib, pandas\nfor path in pathlib.Path(sys.argv[1]).iterdir():"
    read += " pandas.read_excel(path, engine='openpyxl')"
    ours, floor = best_costs([*GAITHOST, "analyze", "--json", str(folder)], python(read, folder))
    yield ratio_row("20 workbooks of 10 minutes: times faster than pandas", floor, ours, "at least 5")


def help_rows(_: Path) -> Iterator[Row]:
    ours, floor = best_costs([*GAITHOST, "--help"], python("import numpy"), rounds=10)
    yield ratio_row("--help, times importing numpy", ours, floor, "at most 2")


CASES = {
    **{name: instrument_case(name) for name in ("ankle", "hips", "walker", "plates", "legs")},
    "workbooks": workbook_rows,
    "help": help_rows,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", nargs="*", help=f"any of {', '.join(CASES)}; all by default")
    chosen = parser.parse_args().case or list(CASES)
    if unknown := set(chosen) - set(CASES):
        parser.error(f"no such case: {', '.join(sorted(unknown))}")
    for case in chosen:
        with tempfile.TemporaryDirectory() as folder:
            for name, value, target in CASES[case](Path(folder)):
                print(f"{name:<82}{value:8.1f}  {target}", flush=True)


if __name__ == "__main__":
    main()
