"""The code of release 0.1.0, taken from the repository's history."""

import os
import subprocess
import zipfile
from io import BytesIO
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
STORED = ROOT / "tests" / "stored"
RELEASE = "8783477"


def unpack_release(folder):
    command = ["git", "-C", ROOT, "archive", "--format=zip", "-0", RELEASE, "firmware", "host", "shared"]
    try:
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"the released code is absent: this needs git and a clone that holds commit {RELEASE}")
    zipfile.ZipFile(BytesIO(archive)).extractall(folder)
    return folder


def running_from(tree):
    """Arguments for `subprocess` with which `python -m gaithost` is that tree's, whatever is installed."""
    path = os.pathsep.join(str(tree / part) for part in ("host", "shared", "."))
    return {"cwd": tree, "env": {**os.environ, "PYTHONPATH": path}}
