"""The live page: one form to start, and one view for each session that runs."""

from fastapi import APIRouter, Request, Response

from gaithost.reports.meanings import meaning_of
from gaithost.web.access import Therapist
from gaithost.web.pages.layout import render

router = APIRouter(include_in_schema=False)
_FIGURES = (
    "speed_m_s", "steps", "cadence_spm", "range_of_motion_deg", "weight_support_pct", "heart_rate_bpm", "balance_pct",
    "coordination_pct", "support_ratio_pct", "swing_time_s", "stance_time_s", "step_time_s",
)  # fmt: skip


@router.get("/live")
def live_start_page(request: Request, _: Therapist) -> Response:
    return render(request, "live_start.html", is_trial="trial" in request.query_params)


@router.get("/live/{live_id}")
def live_page(request: Request, live_id: str, _: Therapist) -> Response:
    return render(request, "live.html", live_id=live_id, meanings={name: meaning_of(name) for name in _FIGURES})
