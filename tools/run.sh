#!/usr/bin/env bash
# Runs `gaithost ARGS`, setting up .venv on first use.
set -euo pipefail
ROOT=$(CDPATH= cd -P -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd)
source "$ROOT/tools/setup.sh"
set_up
exec "$BIN/gaithost" "$@"
