"""Erasing a patient reaches the live sessions too."""

import pytest

from gaithost.clinic.errors import DatabaseError
from gaithost.clinic.upkeep import bin
from gaithost.live import saving
from tests.support.clinic import all_rows
from tests.support.live import form, reached


def erase(site, actor, patient_id):
    bin.move_to_bin(site.database, actor, "patients", patient_id)
    bin.erase(site.database, actor, "patients", patient_id)


@pytest.mark.parametrize("laptop", ["this", "another"])
def test_a_running_session_ends_with_no_name_and_no_samples(site, live, actor, patient_id, laptop):
    session = live.start(actor, form("simulated", patient_id, instrument="plates"))
    reached(session, 0.2)
    erase(site, actor, patient_id)
    if laptop == "this":
        live.drop_erased()
        assert live.running() == []
    ended = session.wait()
    assert (ended.patient, ended.session_id, "erased" in ended.remark) == (None, None, True)
    assert "Demo patient" not in repr(session.display.frame)
    assert not all_rows(site.database)["sessions"] and not list((site.folder / "live").iterdir())


def test_samples_that_wait_on_the_disk_go_too(site, live, actor, patient_id, monkeypatch):
    def down(*_, **__):
        raise DatabaseError("The database is down.")

    session = live.start(actor, form("simulated", patient_id, instrument="plates"))
    reached(session, 0.2)
    with monkeypatch.context() as patched:
        patched.setattr(saving, "store_recording", down)
        session.stop()
        assert "samples are kept" in session.wait().remark
    erase(site, actor, patient_id)
    live.drop_erased()
    assert not all_rows(site.database)["sessions"] and not list((site.folder / "live").iterdir())


def test_a_patient_who_is_only_in_the_bin_keeps_the_walk(site, live, actor, patient_id):
    session = live.start(actor, form("simulated", patient_id, instrument="plates"))
    reached(session, 0.2)
    bin.move_to_bin(site.database, actor, "patients", patient_id)
    session.stop()
    assert session.wait().session_id
    bin.erase(site.database, actor, "patients", patient_id)
    assert not all_rows(site.database)["recordings"]
