"""Installs gaithost as a user would, from a wheel and from a git URL, and runs it outside the checkout."""

import os
import re
import subprocess
import sys
import tempfile
import urllib.request
import venv
from pathlib import Path

from tests.support.hardware.board import VirtualBoard

ROOT = Path(__file__).resolve().parents[1]
MOST_MB = 600
PIP_OPTIONS = ("--quiet", "--disable-pip-version-check")


def installed(source: str, folder: Path) -> Path:
    venv.create(folder, with_pip=True)
    pip = folder / "bin" / "pip"
    options = (*PIP_OPTIONS, "--constraint", ROOT / "constraints.txt")
    subprocess.run([pip, "install", *options, source], check=True)
    return folder / "bin" / "gaithost"


def check_size(gaithost: Path) -> None:
    """Last, so that it includes the bytecode that the commands wrote."""
    size_mb = sum(path.lstat().st_size for path in gaithost.parents[1].rglob("*")) / 1e6
    print(f"The environment takes {size_mb:.0f} MB.")
    assert size_mb < MOST_MB


def check_demo(gaithost: Path) -> None:
    subprocess.run([gaithost, "demo", "--out", "demo"], check=True, stdout=subprocess.DEVNULL, timeout=600)
    assert Path("demo", "summary.xlsx").is_file()


def check_serve(gaithost: Path) -> None:
    """A first start runs the migrations; the first page needs the templates and all that it links."""
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(
        [gaithost, "serve", "--no-browser", "--port", "0"], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            address = re.search(r"http://[^/]+", server.stdout.readline())[0]
            page = direct.open(address, timeout=120).read().decode()
            linked = re.findall(r'(?:src|href)="(/static/[^"]+)"', page)
            assert linked, page
            for path in (*linked, "/openapi.json"):
                assert direct.open(address + path, timeout=120).read()
        finally:
            server.terminate()


def check_manual(gaithost: Path) -> None:
    assert next(gaithost.parents[1].glob("lib/*/site-packages/gaithost_manual/therapist.md"), None)


def check_flash(gaithost: Path) -> None:
    with VirtualBoard(Path.cwd()) as board:
        command = [gaithost, "flash", "--port", board.port, "--board", "esp32-s3", "--instrument", "ankle"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, timeout=600)


def main() -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as wheels:
        subprocess.run(
            [sys.executable, "-m", "pip", "wheel", *PIP_OPTIONS, "--no-deps", "-w", wheels, ROOT], check=True
        )
        for source in (str(next(Path(wheels).glob("*.whl"))), f"git+{ROOT.as_uri()}"):
            with tempfile.TemporaryDirectory() as folder:
                print(f"Installing {source}", flush=True)
                os.chdir(folder)
                os.environ["GAITHOST_DATA"] = str(Path(folder, "data"))
                gaithost = installed(source, Path(folder, "environment"))
                for check in check_demo, check_serve, check_manual, check_flash, check_size:
                    check(gaithost)
                os.chdir(ROOT)
    print("demo, serve and flash work from both.")


if __name__ == "__main__":
    main()
