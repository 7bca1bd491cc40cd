"""Everything that is known of a walker as it is used, sample by sample: for the board and for a live view."""

from gaitcore.walker.balance import Frame, balance_permille, weight_dn
from gaitcore.walker.steps import AWAITING_INJURED, FLYING, HEALTHY_MOVING, NO_VERDICT, StepMachine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from gaitcore.walker.balance import Forces

_LONGEST_STEP_MS = 86_400_000


class WalkerMonitor:
    def __init__(self, frame: Frame, left_injured: bool, user_g: int = 0) -> None:
        """`user_g` is the user's weight, or 0 if it is not known."""
        self.machine = StepMachine(frame, left_injured)
        self.total_dn = 0
        self.loaded = False
        """Whether the centre of forces means anything. If not, it is the origin."""
        self.x_mm = 0
        self.y_mm = 0
        self.off_centre_dn = 0
        self.step_ms = 0
        """The time since the frame was lifted for the step under way, or for the one just judged."""
        self.step_off_centre_dn = 0
        """That step's greatest off-centre load, which gives its least balance."""
        self._frame = frame
        self._user_dn = weight_dn(user_g)

    def update(self, dt_ms: int, forces_dn: "Forces") -> int:
        """Takes the four gross forces. Returns the verdict on a step that ends here, or NO_VERDICT."""
        self._locate(forces_dn)
        machine = self.machine
        if self.step_ms < _LONGEST_STEP_MS:
            self.step_ms += dt_ms
        stepping = AWAITING_INJURED <= machine.state <= HEALTHY_MOVING and machine.settling_ms <= 0
        if stepping and self.off_centre_dn > self.step_off_centre_dn:
            self.step_off_centre_dn = self.off_centre_dn
        if not machine.update(dt_ms, self.total_dn, self.x_mm):
            return NO_VERDICT
        if machine.state == FLYING:
            self.step_ms = machine.age_ms
            self.step_off_centre_dn = 0
        return machine.verdict

    def balance_permille(self) -> int | None:
        return balance_permille(self.off_centre_dn, self._user_dn) if self._user_dn else None

    def step_balance_permille(self) -> int | None:
        return balance_permille(self.step_off_centre_dn, self._user_dn) if self._user_dn else None

    def _locate(self, forces_dn: "Forces") -> None:
        frame = self._frame
        self.total_dn = total_dn = forces_dn[0] + forces_dn[1] + forces_dn[2] + forces_dn[3]
        self.loaded = total_dn >= frame.loaded_dn
        if self.loaded:
            self.x_mm = frame.centre_x_mm(forces_dn, total_dn)
            self.y_mm = frame.centre_y_mm(forces_dn, total_dn)
            self.off_centre_dn = frame.off_centre_dn(self.x_mm, self.y_mm, total_dn)
        else:
            self.x_mm = self.y_mm = self.off_centre_dn = 0
