"""What the therapist must know beside the figures."""

from collections.abc import Iterator

from gaithost.analysis.hips.angles import StrideAngles
from gaithost.analysis.hips.flexion import Flexion
from gaithost.analysis.hips.swings import find_bouts
from gaithost.analysis.hips.travel import Drive
from gaithost.analysis.quality.figures import ALL, ANGLES, COUNTS, LENGTHS, PHASES, either
from gaithost.analysis.quality.finding import Finding
from gaithost.analysis.quality.limits import HIP_MEAN_DEG
from gaithost.analysis.spans import inside, total_s
from gaithost.analysis.strides import Strides
from gaithost.arrays import Span
from gaithost.events import SIDES
from gaithost.options import Options
from gaithost.recording import Recording

_NOTABLE_SAG_DEG = 8.0
_NOTABLE_STEPS = 4
_FROM_UPRIGHT = "flexion_deg|extension_deg"
_OF_THE_SIGN = either(_FROM_UPRIGHT, PHASES, "step_time")
_TURNED = {"negative": "both hips", "left-negative": "the left hip", "right-negative": "the right hip"}


def flexion_findings(recording: Recording, flexion: Flexion, walked: bool) -> Iterator[Finding]:
    unsure = "the sign of flexion is unsure"
    if flexion.hips_move_together:
        yield Finding(
            "Both hips move the same way at the same time, which is not walking. If one potentiometer is mirrored, "
            "set flexion to left-negative or right-negative.",
            reason="both hips move the same way",
            doubts=ALL,
        )
    elif flexion.name != "positive":
        doubt = "" if flexion.sure else " This is unsure: if it is wrong, set flexion to positive."
        yield Finding(
            f"Flexion is negative for {_TURNED[flexion.name]} in this recording, so the sign was turned.{doubt}",
            reason=unsure,
            doubts=None if flexion.sure else _OF_THE_SIGN,
        )
    elif walked and not flexion.sure and recording.settings.get("flexion_sign") == "unstated":
        yield Finding(
            "The sign of flexion is unsure and was taken as positive. If the angles fall when a leg moves forward, "
            "set flexion to negative: left and right events, flexion and extension depend on it.",
            reason=unsure,
            doubts=_OF_THE_SIGN,
        )


def walk_findings(flexion: Flexion, drive: Drive, sag: float | None) -> Iterator[Finding]:
    if drive.stopped and (on_the_spot := _steps_within(flexion, drive.stopped)) >= _NOTABLE_STEPS:
        yield Finding(f"{on_the_spot} steps were taken while the walker was stopped. They are left out.")
    if drive.backward:
        yield Finding(f"The walker drove backward for {total_s(drive.backward):.1f} s. Steps taken then are left out.")
    if sag is not None and abs(sag) > _NOTABLE_SAG_DEG:
        yield Finding(
            f"Both hips drifted by {sag:+.0f} degrees during the walk, as when the patient sags into the harness or "
            "straightens up. Flexion and extension include the drift; steps and range of motion do not.",
            reason="the hips drifted during the walk",
            doubts=_FROM_UPRIGHT,
        )


def zero_findings(angles: StrideAngles, strides: Strides) -> Iterator[Finding]:
    for side in SIDES:
        cycles_deg = angles.cycle_deg[strides.of_side(side)]
        if len(cycles_deg) and not HIP_MEAN_DEG.hold(float(cycles_deg.mean())):
            yield Finding(
                f"The {side} hip swings around {cycles_deg.mean():.0f} degrees, so its zero is not upright. "
                "Its flexion and extension are off; steps and range of motion are not.",
                reason=f"the {side} hip's zero is not upright",
                doubts=_FROM_UPRIGHT,
                side=side,
            )


def board_findings(recording: Recording, options: Options, steps: int) -> Iterator[Finding]:
    """What a log from one of our boards says against its own angles."""
    if recording.board is None:
        return
    if any(recording.settings.get(f"{side}_per_deg") == 0 for side in SIDES):
        yield Finding(
            "The board's potentiometers were not calibrated, so the size of the angles is only nominal.",
            reason="the potentiometers were not calibrated",
            doubts=ANGLES,
        )
    if any(recording.settings.get(f"{side}_zero") == 0 for side in SIDES):
        yield Finding(
            "The hips were not zeroed, so flexion and extension are not measured from upright.",
            reason="the hips were not zeroed",
            doubts=_FROM_UPRIGHT,
        )
    table = recording.board.tables.get("steps")
    if table and len(table["time_s"]) and not (options.span or options.exclude):
        counted = int(table["left_steps"][-1] + table["right_steps"][-1])
        if counted > 1.2 * steps + 4:
            yield Finding(
                f"The board counted {counted} steps but stored the angles of {steps}. It may have been full.",
                reason="the board did not store all steps",
                doubts=either(COUNTS, LENGTHS),
            )


def _steps_within(flexion: Flexion, spans: tuple[Span, ...]) -> int:
    every_bout = (bout for stretch, _ in flexion.walking for bout in find_bouts(stretch))
    return sum(int(inside(bout.middle_s, spans).sum()) for bout in every_bout)
