"""How the board is doing, in figures and in sentences for its user."""

from gaitcore import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.controller import Controller

_NEARLY_FULL_BYTES = const(64 * 1024)
_FULL_BYTES = const(1024)


def status(controller: "Controller") -> "dict[str, Any]":
    sessions, detection = controller.sessions, controller.detection
    now = controller.board.ticks_ms()
    return {
        "battery_pct": controller.power.battery_pct,
        "unix_ms": controller.clock.unix_ms(now),
        "uptime_s": controller.clock.uptime_ms(now) // 1000,
        "recording": detection.recording,
        "motor_on": controller.motor.on,
        "cue": controller.cue and controller.cue.status(),
        "sessions": len(sessions.numbers),
        "unsaved_sessions": len([number for number in sessions.numbers if number > sessions.saved_through]),
        "free_bytes": sessions.free_bytes,
        "flash_full": _is_full(controller),
        "sensor_ok": not detection.fault,
        "sensor_faults": detection.faults,
        "sensor_overruns": detection.overruns(),
        "settings": controller.settings.values,
        "since_power_on": controller.instrument.summary(),
        "warnings": _warnings(controller) + controller.board.warnings() + controller.instrument.warnings(),
    }


def _is_full(controller: "Controller") -> bool:
    return not controller.sessions.has_room(_FULL_BYTES)


def _warnings(controller: "Controller") -> "list[str]":
    sessions, log = controller.sessions, controller.output.log
    warnings = []
    if _is_full(controller):
        warnings.append("The flash is full: cueing goes on, but nothing is logged. Download and erase.")
    elif not sessions.has_room(_NEARLY_FULL_BYTES):
        warnings.append("The flash is nearly full. Download and erase.")
    elif not sessions.has_room(4096, True):
        warnings.append("There is no room for raw samples; steps are still logged. Download and erase.")
    if log.write_failed:
        warnings.append("The flash refused the last write. Download the sessions, then restart the board.")
    elif log.unlogged_blocks:
        warnings.append("{} blocks of data could not be logged.".format(log.unlogged_blocks))
    if controller.detection.fault:
        warnings.append("The sensor does not answer ({}). Check its wires.".format(controller.detection.fault))
    if controller.power.battery_low:
        warnings.append("The battery is nearly empty, so the motor is off. Charge it.")
    return warnings
