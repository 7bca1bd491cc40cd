"""A stored session's figures, with what only the records know: that a machine set one, or that it is in doubt."""

from gaithost.analysis.distance import PART_LEFT_OUT
from gaithost.analysis.parameters import MACHINE_SPEED_NOTE
from gaithost.clinic.database.tables import Json, Session
from gaithost.clinic.records.conditions import setting_of

_FROM_THE_DISTANCE = ("distance_m", "speed_m_s", "stride_length_m", "step_length_m", "stride_speed_m_s")
_SET_BY_A_MACHINE = ("speed_m_s", "stride_speed_m_s", "distance_m", "cadence_spm")
_DISTANCE_DOUBT = "the distance may not be that of the part that is analysed"


def figures_of(session: Session, metrics: Json | None = None) -> dict[str, Json]:
    """All of them, or those of `metrics`, such as the headline."""
    is_on_machine, is_distance_unsure = setting_of(session) == "machine", is_distance_in_doubt(session)
    figures = {}
    for name, metric in (session.result.summary["metrics"] if metrics is None else metrics).items():
        added: Json = {}
        if is_on_machine and name in _SET_BY_A_MACHINE and metric["value"] is not None:
            added |= {"note": MACHINE_SPEED_NOTE, "set_by_machine": True}
        of_either_leg = name.removeprefix("left_").removeprefix("right_")
        if is_distance_unsure and of_either_leg in _FROM_THE_DISTANCE and metric["value"] is not None:
            added["doubt"] = _DISTANCE_DOUBT
        figures[name] = added | metric
    return figures


def distance_and_part(options: Json) -> Json:
    return {name: options[name] for name in ("distance_m", "span", "exclude") if name in options}


def is_distance_in_doubt(session: Session) -> bool:
    """A distance holds for the whole recording, or else for the very part that it was given or confirmed for."""
    now, given_for = distance_and_part(session.options), session.distance_given_for
    is_whole = not ({"span", "exclude"} & {*now, *given_for})
    if is_whole or now == given_for:
        return False
    return "distance_m" in now or PART_LEFT_OUT in session.result.summary["warnings"]
