"""When the motor runs: from heel strike to toe off, and never for long after the patient stops."""

from gaitcore.ankle import tuning
from gaitcore.ankle.mounting import AXIS_SHIFT, Mounting
from gaitcore.ankle.phases import HEEL_STRIKE, MID_SWING, TOE_OFF, PhaseDetector

__all__ = ["HEEL_STRIKE", "MID_SWING", "TOE_OFF", "AnkleCue"]


class AnkleCue(PhaseDetector):
    """Gyro samples in; events and the motor's state out. It allocates nothing per sample."""

    def __init__(self, axis: "tuple[int, int, int] | None" = None) -> None:
        super().__init__(Mounting(axis))
        self.motor = False
        self._period_ms = 0
        self._motor_ms = self._motor_usual_ms = 0

    def update(self, dt_ms: int, gx: int, gy: int, gz: int, ax: int = 0, ay: int = 0, az: int = 0) -> int:
        if dt_ms > tuning.GAP_MS:
            self.drop_step()
            self.motor = False
            return 0
        mounting = self.mounting
        self._period_ms += dt_ms
        if self._period_ms >= tuning.MOUNTING_PERIOD_MS:
            self._period_ms %= tuning.MOUNTING_PERIOD_MS
            mounting.learn(gx, gy, gz, ax, ay, az)
        rate = ((gx * mounting.x + gy * mounting.y + gz * mounting.z) >> AXIS_SHIFT) - mounting.offset
        flags = self.advance(dt_ms, rate)
        if self.motor:
            self._motor_ms = motor_ms = self._motor_ms + dt_ms
            if flags or (
                motor_ms >= self._motor_usual_ms
                and (self.smooth > tuning.MOTOR_ROLLING_DDPS or motor_ms >= tuning.MOTOR_LONGEST_MS - tuning.GAP_MS)
            ):
                self.motor = False
        elif flags & HEEL_STRIKE:
            usual_ms = (
                self.usual_stance_ms * tuning.MOTOR_STANCE_PCT or self.push_off_from_ms * tuning.MOTOR_FIRST_STANCE_PCT
            )
            self._motor_usual_ms = min(usual_ms // 100, tuning.MOTOR_LONGEST_MS - tuning.GAP_MS)
            self.motor, self._motor_ms = True, 0
        return flags
