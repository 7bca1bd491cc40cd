"""Runs `gaithost` as a user does."""

import json
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from io import BytesIO, TextIOWrapper
from unittest.mock import patch

import pytest

from gaithost.cli import main

GAITHOST = [sys.executable, "-m", "gaithost"]


def gaithost(*arguments, expect=0, **options):
    done = subprocess.run([*GAITHOST, *map(str, arguments)], capture_output=True, text=True, timeout=240, **options)
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == expect, done.stderr or done.stdout
    return done


def gaithost_here(*arguments, expect=0):
    """In this process, which saves importing matplotlib or scikit-learn once more."""
    command = ["gaithost", *map(str, arguments)]
    streams = [TextIOWrapper(BytesIO(), "utf-8", write_through=True) for _ in range(2)]
    with (
        patch.object(sys, "argv", command),
        redirect_stdout(streams[0]),
        redirect_stderr(streams[1]),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    done = subprocess.CompletedProcess(command, ended.value.code, *(one.buffer.getvalue().decode() for one in streams))
    assert done.returncode == expect, done.stderr or done.stdout
    return done


def gaithost_json(*arguments, expect=0, run=gaithost):
    return [json.loads(line) for line in run(*arguments, "--json", expect=expect).stdout.splitlines()]
