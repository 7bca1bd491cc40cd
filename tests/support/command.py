"""Runs `gaithost` as a user does."""

import json
import subprocess
import sys

GAITHOST = [sys.executable, "-m", "gaithost"]


def gaithost(*arguments, expect=0, **options):
    done = subprocess.run([*GAITHOST, *map(str, arguments)], capture_output=True, text=True, timeout=240, **options)
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == expect, done.stderr or done.stdout
    return done


def gaithost_json(*arguments, expect=0):
    return [json.loads(line) for line in gaithost(*arguments, "--json", expect=expect).stdout.splitlines()]
