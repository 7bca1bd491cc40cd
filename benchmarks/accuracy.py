"""Measures accuracy against reference events: accuracy.py DATA_DIR [SUITE ...].

Each module in `suites/` has `rows(data_dir)`, which yields (what was measured, value). docs/accuracy.md
describes the folder's layout and holds the current figures.
"""

import argparse
import pkgutil
from importlib import import_module
from pathlib import Path


def main() -> None:
    suites = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent / "suites")])]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data_dir", type=Path)
    parser.add_argument("suite", nargs="*", help=f"any of {', '.join(suites)}; all by default")
    arguments = parser.parse_args()
    if not arguments.data_dir.is_dir():
        parser.error(f"{arguments.data_dir} is not a folder")
    if unknown := set(arguments.suite) - set(suites):
        parser.error(f"no such suite: {', '.join(sorted(unknown))}")
    for suite in arguments.suite or suites:
        print(f"\n{suite}")
        for name, value in import_module(f"benchmarks.suites.{suite}").rows(arguments.data_dir):
            print(f"  {name:<76}{value:9.2f}", flush=True)


if __name__ == "__main__":
    main()
