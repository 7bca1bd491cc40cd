#!/usr/bin/env bash
# Runs `gaithost ARGS`, setting up .venv on first use.
set -euo pipefail
SELF=${BASH_SOURCE[0]}
if [ -L "$SELF" ]; then SELF=$(readlink -f -- "$SELF"); fi
ROOT=$(CDPATH= cd -P -- "$(dirname -- "$SELF")/.." && pwd)
source "$ROOT/tools/setup.sh"
set_up
exec "$BIN/gaithost" "$@"
