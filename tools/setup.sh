# Sourced by the other scripts, which set ROOT. `set_up [EXTRAS]` makes .venv hold the project, once.

VENV="$ROOT/.venv"
if [ -d "$VENV/Scripts" ]; then BIN="$VENV/Scripts"; else BIN="$VENV/bin"; fi

find_python() {
    local candidate
    # vqf has no wheel for a Python newer than 3.13, where it has to be compiled. So that is the last choice.
    for candidate in ${PYTHON:+"$PYTHON"} python3 python python3.13 python3.12 python3.11; do
        if "$candidate" -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
        [ "$candidate" != "${PYTHON:-}" ] || break
    done
    for candidate in ${PYTHON:+"$PYTHON"} python3 python python3.14; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 14))' 2>/dev/null; then
            echo "With this Python, setting up needs a C++ compiler. Python 3.11 to 3.13 needs none." >&2
            echo "$candidate"
            return
        fi
    done
    echo "gaithost needs Python 3.11, 3.12 or 3.13. Install one, or name it in the PYTHON variable." >&2
    return 1
}

is_set_up() {
    local installed_in
    [ "$1" -nt "$ROOT/pyproject.toml" ] && [ "$1" -nt "$ROOT/constraints.txt" ] || return 1
    # An environment stops working when its folder is moved.
    read -r installed_in <"$1"
    [ "$installed_in" = "$ROOT" ]
}

set_up() {
    local extras="${1:-}" lock="$ROOT/.venv.lock" holder python
    local stamp="$VENV/installed-${extras:-run}"
    if is_set_up "$stamp"; then return; fi

    until mkdir "$lock" 2>/dev/null; do
        if [ ! -w "$ROOT" ]; then
            echo "Cannot set up $VENV: the folder is read-only." >&2
            exit 1
        fi
        sleep 1
        holder=$(cat "$lock/pid" 2>/dev/null || true)
        kill -0 "$holder" 2>/dev/null || rm -rf "$lock"
    done
    echo $$ >"$lock/pid"
    trap 'rm -rf "$ROOT/.venv.lock"' EXIT

    if ! is_set_up "$stamp"; then
        echo "Setting up $VENV (once; this takes a minute or two)" >&2
        python=$(find_python)
        "$BIN/pip" --version >/dev/null 2>&1 && grep -qsxF "$ROOT" "$VENV"/installed-* ||
            "$python" -m venv --clear "$VENV" >&2
        if [ -d "$VENV/Scripts" ]; then BIN="$VENV/Scripts"; fi
        (cd "$ROOT" && "$BIN/python" -m pip install --quiet --disable-pip-version-check --no-compile \
            --constraint constraints.txt --editable ".${extras:+[$extras]}") >&2
        # Bytecode speeds every start, but for plotly's Python and the libraries' own tests it only takes 90 MB.
        "$BIN/python" -m compileall -qq -j 0 -x '[/\\]site-packages[/\\](plotly|.*[/\\]tests)[/\\]' \
            "$VENV" "$ROOT/host" "$ROOT/shared" "$ROOT/firmware" >&2 || true
        echo "$ROOT" | tee "$stamp" >"$VENV/installed-run"
        case ",$extras," in *,test,*) echo "$ROOT" >"$VENV/installed-test" ;; esac
    fi
    rm -rf "$lock"
    trap - EXIT
}
