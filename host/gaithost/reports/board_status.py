"""A board's status and settings as lines for a terminal."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any


def status_lines(status: Mapping[str, Any]) -> list[str]:
    battery_pct, unix_ms = status["battery_pct"], status["unix_ms"]
    rows = {
        "Board": f"{status['id']} ({status['board']})",
        "Firmware": f"{status['instrument']} {status['firmware']}",
        "Battery": "not measured" if battery_pct is None else f"{battery_pct}%",
        "Clock": "not set" if unix_ms is None else f"{datetime.fromtimestamp(unix_ms / 1000):%Y-%m-%d %H:%M:%S}",
        "Sensor": f"{'answers' if status['sensor_ok'] else 'does not answer'}; "
        f"{status['sensor_faults']} faults and {status['sensor_overruns']} overruns since power-on",
        "Sessions": f"{status['sessions']}, of which {status['unsaved_sessions']} not yet downloaded",
        "Flash": "full" if status["flash_full"] else f"{status['free_bytes'] / 1e6:.2f} MB free",
        "Raw recording": "on" if status["recording"] else "off",
        "Since power-on": ", ".join(
            f"{name.replace('_', ' ')} {value}" for name, value in status["since_power_on"].items() if value is not None
        ),
        "Settings": ", ".join(f"{name}={value}" for name, value in sorted(status["settings"].items())),
    }
    lines = [f"{label:<16}{text}" for label, text in rows.items() if text]
    return lines + [f"Warning: {warning}" for warning in status["warnings"]]


def settings_lines(settings: Mapping[str, Any], rules: Mapping[str, Any]) -> list[str]:
    assignments = {name: f"{name}={value}" for name, value in sorted(settings.items())}
    width = max(map(len, assignments.values()))
    lines = [f"{text:<{width}}  ({_allowed(rules['settings'][name])})" for name, text in assignments.items()]
    if rules["calibrations"]:
        lines.append(f"Calibrations, for `gaithost device calibrate`: {', '.join(rules['calibrations'])}")
    return lines


def _allowed(rule: list[Any]) -> str:
    return ", ".join(map(str, rule[1])) if len(rule) == 2 else f"{rule[1]} to {rule[2]}"
