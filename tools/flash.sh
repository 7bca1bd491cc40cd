#!/usr/bin/env bash
# Puts the firmware on a board: flash.sh [--port P] --board B --instrument I [--image FILE]
exec bash "$(dirname -- "${BASH_SOURCE[0]}")/run.sh" flash "$@"
