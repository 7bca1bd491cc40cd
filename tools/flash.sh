#!/usr/bin/env bash
# Puts the firmware on a board: flash.sh [--port P] --board B --instrument I [--image FILE]
SELF=${BASH_SOURCE[0]}
if [ -L "$SELF" ]; then SELF=$(readlink -f -- "$SELF"); fi
exec bash "$(dirname -- "$SELF")/run.sh" flash "$@"
