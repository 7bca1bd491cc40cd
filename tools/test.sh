#!/usr/bin/env bash
# Runs the tests, setting up .venv on first use. Arguments go to pytest.
set -euo pipefail
SELF=${BASH_SOURCE[0]}
if [ -L "$SELF" ]; then SELF=$(readlink -f -- "$SELF"); fi
ROOT=$(CDPATH= cd -P -- "$(dirname -- "$SELF")/.." && pwd)
source "$ROOT/tools/setup.sh"
set_up test
cd "$ROOT"
# Many tests wait for a board or a browser, so even two cores keep four workers busy.
[ $# -gt 0 ] || set -- --numprocesses=4 --dist=loadfile --no-loadscope-reorder
exec "$BIN/python" -m pytest "$@"
