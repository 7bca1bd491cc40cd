from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest

from gaithost import read
from gaithost.clinic.progress.series import get_progress
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.sessions import SessionChange, SessionDetails, change_session

HOME_LOG = Path(__file__).parents[3] / "stored" / "ankle-daily-walk.gaitlog"


def test_a_day_at_home_shows_its_speed_also_when_analysed_again(database, actor, new_patient):
    patient, logged = new_patient(), replace(read(HOME_LOG), started_at=datetime(2025, 3, 3, 9).astimezone())
    session = store_recording(database, actor, logged, SessionDetails(patient_id=patient)).session.id
    change_session(database, actor, session, SessionChange(options={"exclude": [(0, 1)]}))
    speed = next(series for series in get_progress(database, actor, patient).series if series.name == "speed_m_s")
    assert [point.value for point in speed.points] == [pytest.approx(1.2, rel=0.05)]
