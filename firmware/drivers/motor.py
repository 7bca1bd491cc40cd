"""A vibration motor behind a transistor, driven by PWM."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import PWM

FREQUENCY_HZ = 20_000  # Above hearing.

_FULL_DUTY = 65535
_STARTING_DUTY = _FULL_DUTY * 35 // 100  # Below about a third of its voltage, a coin motor does not turn.


class Motor:
    def __init__(self, pwm: "PWM") -> None:
        self._pwm = pwm
        self.set_level(0)

    def set_level(self, level_pct: int) -> None:
        if level_pct <= 0:
            self._pwm.duty_u16(0)
        else:
            self._pwm.duty_u16(_STARTING_DUTY + (_FULL_DUTY - _STARTING_DUTY) * min(level_pct, 100) // 100)
