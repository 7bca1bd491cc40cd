from datetime import date, timedelta

import pytest
from pydantic import ValidationError

from gaithost.clinic.database.tables import now
from gaithost.clinic.exports.printouts.common import about_patient
from gaithost.clinic.exports.research import research_export
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.patients import (
    PatientChange,
    PatientForm,
    change_patient,
    find_duplicates,
    get_patient,
    list_patients,
)
from gaithost.clinic.records.sessions import SessionChange, SessionDetails, get_session
from gaithost.errors import UsageError
from tests.support.clinic import step_log


def test_number_and_date_of_birth_are_found_and_printed_but_never_exported_for_research(database, actor, new_patient):
    patient = new_patient(record_number="QZ-4711", birth_date="1958-03-02")
    new_patient(birth_year=1958)
    assert [each.id for each in list_patients(database, actor, "demo qz-47").items] == [patient]
    assert about_patient(get_patient(database, actor, patient)).startswith("Record no. QZ-4711 · Born 1958-03-02")
    stored = store_recording(database, actor, step_log(9, now()), SessionDetails(patient_id=patient))
    assert stored.session.patient.record_number == "QZ-4711"
    exported = b"".join(research_export(database, actor)).decode()
    assert '"age_years"' in exported and not any(text in exported for text in ("QZ", "1958-", "birth", "record_number"))

    assert change_patient(database, actor, patient, PatientChange(birth_date="1959-03-02")).birth_year == 1959
    with pytest.raises(UsageError, match="birth year says 1960"):
        change_patient(database, actor, patient, PatientChange(birth_year=1960))


def test_a_likely_duplicate_is_pointed_out(database, actor, new_patient):
    first = new_patient("Demo Zoë", birth_date="1958-03-02", record_number="A1")
    for about, why in (
        ({"name": "zoe, demo"}, "the same name"),
        ({"name": "Demo Zoe", "birth_year": 1958}, "the same name and birth year"),
        ({"name": "Demo Zoey", "birth_date": "1958-03-02"}, "the same date of birth and a like name"),
        ({"name": "Other", "record_number": "a1"}, "the same record number"),
        ({"name": "Demo Zoë", "birth_year": 1985}, None),
        ({"name": "Demo Zoë", "birth_date": "1958-07-02"}, None),
        ({"name": "Demo Zoë", "birth_date": "1958-03-02", "record_number": "B2"}, None),
        ({"name": "Other", "birth_date": "1958-03-02"}, None),
    ):
        assert [each.why for each in find_duplicates(database, actor, PatientForm(**about))] == [why] * bool(why), about
    second = new_patient("Demo Zoë", birth_year=1958)
    assert [each.id for each in get_patient(database, actor, first).likely_duplicates] == [second]


def test_dates_in_the_future_are_questioned(database, actor):
    ahead = now() + timedelta(days=400)
    with pytest.raises(ValidationError, match="in the future"):
        SessionChange(started_at=ahead)
    with pytest.raises(ValidationError, match="in the future"):
        PatientForm(name="Demo patient", birth_date=date.today() + timedelta(days=1))
    session = get_session(database, actor, store_recording(database, actor, step_log(9, ahead)).session.id)
    assert session.started_at is None and any(f"{ahead:%Y-%m-%d}" in warning for warning in session.warnings)
