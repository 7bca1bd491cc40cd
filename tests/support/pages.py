"""Records for the tests of pages and reports."""

from datetime import UTC, datetime, timedelta

from gaithost.clinic.accounts.audit import COMMAND_LINE
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.patients import PatientForm, add_patient
from gaithost.clinic.records.sessions import SessionDetails
from tests.support.clinic import walk

FIRST_DAY = datetime(2025, 3, 3, 12, tzinfo=UTC)


def new_patient(site, name="Demo patient 1", **about):
    return add_patient(site.database, COMMAND_LINE, PatientForm(name=name, **about)).id


def new_session(site, patient_id, instrument="ankle", seed=0, duration_s=20.0, recording=None, **details):
    """A simulated walk, `seed` weeks after the first day."""
    details = SessionDetails(patient_id=patient_id, started_at=FIRST_DAY + timedelta(weeks=seed), **details)
    recording = recording or walk(instrument, seed, duration_s)
    return store_recording(site.database, COMMAND_LINE, recording, details).session.id
