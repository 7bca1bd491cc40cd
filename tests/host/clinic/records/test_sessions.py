import pytest

import gaithost
from gaithost.clinic.accounts import audit
from gaithost.clinic.errors import ConflictError, NotFoundError
from gaithost.clinic.records import comments, patients, sessions
from gaithost.clinic.records.comments import CommentForm
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.patients import PatientChange
from gaithost.clinic.records.sessions import SessionChange, SessionDetails
from gaithost.clinic.upkeep import bin
from gaithost.errors import UsageError
from tests.support.clinic import all_rows, step_log, walk


def test_patients_are_found_whatever_the_case_and_accents(database, actor, new_patient):
    for name in ("Demo Zoë  Straße", "Demo 100%_", "デモ 患者\x00", "Demo Åse"):
        new_patient(name)

    def found(search, **paging):
        return [patient.name for patient in patients.list_patients(database, actor, search, **paging).items]

    assert found("STRASSE zoe") == ["Demo Zoë Straße"]
    assert found("%") == found("_") == ["Demo 100%_"]
    assert found("患者\x00") == ["デモ 患者"]
    assert found("demo", limit=2, offset=1) == ["Demo Åse", "Demo Zoë Straße"]


def test_two_therapists_do_not_undo_each_other(database, actor, new_patient):
    patient = new_patient()
    patients.change_patient(database, actor, patient, PatientChange(condition="Stroke", revision=1))
    with pytest.raises(ConflictError, match="Someone else"):
        patients.change_patient(database, actor, patient, PatientChange(condition="Fracture", revision=1))
    changed = patients.change_patient(database, actor, patient, PatientChange(height_cm=170))
    assert (changed.name, changed.condition, changed.height_cm) == ("Demo patient", "Stroke", 170)


def test_options_change_the_result_and_never_the_recording(database, actor):
    session = store_recording(database, actor, step_log(100)).session.id
    raw = all_rows(database)["recordings"]

    def steps(**options):
        return sessions.change_session(database, actor, session, SessionChange(options=options)).metrics["steps"][
            "value"
        ]

    assert steps(span=(9.5, 69.5)) == 100
    assert steps(exclude=[(21.5, 33.5)]) == 80
    assert steps(span=None) == 180
    for wrong in ({"settings": {"colour": "red"}}, {"settings": {"events": "guess"}}, {"span": (500, 600)}):
        with pytest.raises(UsageError):
            steps(**wrong)
    assert steps(exclude=[]) == 200
    assert all_rows(database)["recordings"] == raw


def test_results_know_when_they_are_outdated(database, actor, new_patient, monkeypatch):
    patient = new_patient(injured="left")
    session = store_recording(database, actor, step_log(20), SessionDetails(patient_id=patient)).session.id

    def state():
        view = sessions.get_session(database, actor, session)
        return view.outdated, view.version, sessions.get_result(database, actor, session)["events"][0]["side"]

    assert state() == (False, gaithost.__version__, "left")
    patients.change_patient(database, actor, patient, PatientChange(injured="right"))
    assert state() == (True, gaithost.__version__, "left")
    sessions.recompute_session(database, actor, session)
    monkeypatch.setattr(gaithost, "__version__", "99.0")
    assert state()[0]
    assert [sessions.recompute_outdated(database, actor, None, lambda *_: None) for _ in range(2)] == [1, 0]
    assert state() == (False, "99.0", "right")


def test_a_step_keeps_its_comment_when_earlier_steps_are_left_out(database, actor):
    session = store_recording(database, actor, walk("walker", duration_s=30)).session.id
    time_s = comments.list_steps(database, actor, session)[3]["time_s"]
    comments.add_comment(database, actor, session, CommentForm(time_s=time_s, text="Looked down"))
    sessions.change_session(database, actor, session, SessionChange(options={"exclude": [(4, 9)]}))
    steps = comments.list_steps(database, actor, session)
    [step] = [step for step in steps if step["comments"]]
    assert steps.index(step) < 3
    assert (step["time_s"], step["comments"][0].author.name) == (pytest.approx(time_s, abs=0.1), "Demo therapist")


def test_the_bin_hides_restores_and_erases_for_good(database, actor, new_patient, tmp_path):
    kept, patient = new_patient("Demo kept"), new_patient("Demo Xyzzy")
    store_recording(database, actor, step_log(5, number=1), SessionDetails(patient_id=kept))
    details = SessionDetails(patient_id=patient, notes="Xyzzy fell")
    session = store_recording(database, actor, step_log(9, number=2), details, source_name="Xyzzy.csv").session.id
    comments.add_comment(database, actor, session, CommentForm(time_s=1, text="Xyzzy paused"))
    with pytest.raises(ConflictError, match="Delete it first"):
        bin.erase(database, actor, "patients", patient)

    for kind, row_id in (("sessions", session), ("patients", patient)):
        bin.move_to_bin(database, actor, kind, row_id)
        assert [(item.kind, item.id) for item in bin.list_bin(database, actor)] == [(kind, row_id)]
        listed = sessions.list_sessions(database, actor)
        assert (listed.total, len(listed.items)) == (1, 1)
        with pytest.raises(NotFoundError, match="in the bin"):
            sessions.get_session(database, actor, session)
        bin.restore_from_bin(database, actor, kind, row_id)
        assert sessions.get_session(database, actor, session).notes == "Xyzzy fell"

    bin.move_to_bin(database, actor, "patients", patient)
    bin.erase(database, actor, "patients", patient)
    rows = all_rows(database)
    assert [len(rows[table]) for table in ("patients", "sessions", "recordings", "results")] == [1] * 4
    assert "xyzzy" not in repr(rows).lower()
    assert not any(b"xyzzy" in file.read_bytes().lower() for file in tmp_path.glob("records.sqlite*"))
    assert audit.list_entries(database, patient_id=patient).items[0].action == "erased"
    assert new_patient() > patient
