import pytest

from gaithost.clinic.records.patients import PatientForm, add_patient
from gaithost.live.sessions import LiveSessions
from tests.support.clinic import add_users, make_site, use_quick_hashes


@pytest.fixture
def simulated():
    """The boards in reach. With none, the site is a real clinic that may open serial ports."""
    return ()


@pytest.fixture
def site(tmp_path, monkeypatch, simulated):
    use_quick_hashes(monkeypatch)
    made = make_site(tmp_path, simulated)
    yield made
    made.database.close()


@pytest.fixture
def actor(site):
    return add_users(site.database)["therapist"]


@pytest.fixture
def patient_id(site, actor):
    return add_patient(site.database, actor, PatientForm(name="Demo patient 1", injured="left", weight_kg=80)).id


@pytest.fixture
def live(site):
    sessions = LiveSessions(site.boards, site.folder / "live")
    yield sessions
    sessions.close()
