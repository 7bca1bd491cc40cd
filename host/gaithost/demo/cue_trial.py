"""The demo clinic's cue trial and pain scores."""

from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database
from gaithost.clinic.progress.pain import VisitPain, score_visit
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.sessions import SessionDetails
from gaithost.cue_log import CueLog, with_cue_channels
from gaithost.devices.cue import plan_trial
from gaithost.readers.join import one_leg
from gaithost.simulation.responder import Responder

LEVEL_PCT = 60
_WEEKLY_PAIN = (7, 7, 6, 5, 5, 4)


def add_cue_trial(database: Database, actor: Actor, patient_id: int, last_visit: datetime) -> None:
    """The trial is three weeks before the last visit, when the simulated patient took the device home."""
    trial = plan_trial(LEVEL_PCT, seed=1)
    cued = np.array(list(trial.order)) == "1"
    numbers = np.arange(1, len(cued) + 1)
    time_s = np.append(0.0, trial.lead_s + trial.block_s * (numbers - 1))
    log = CueLog.of(time_s, np.append(0, LEVEL_PCT * cued), np.append(0, numbers))
    walk = Responder(1.2 * trial.duration_s, seed=7, recovery=0.4).walk(log, trial.duration_s)
    pain = np.rint(6 - 1.7 * cued + np.random.default_rng(3).normal(0, 0.45, len(cued)))
    scored = with_cue_channels(one_leg(walk, "left"), log, dict(zip(numbers.tolist(), pain.tolist(), strict=True)))
    recording = replace(scored, started_at=last_visit - timedelta(weeks=3, minutes=-15))
    store_recording(
        database, actor, recording, SessionDetails(patient_id=patient_id, place="Gym"), "import", "simulation"
    )
    for weeks, score in enumerate(reversed(_WEEKLY_PAIN)):
        score_visit(database, actor, patient_id, VisitPain(score=score, scored_at=last_visit - timedelta(weeks=weeks)))
