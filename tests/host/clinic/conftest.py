import pytest

from gaithost.clinic.database.connection import Database
from gaithost.clinic.records.patients import PatientForm, add_patient
from tests.support.clinic import add_users, migrated, use_quick_hashes
from tests.support.postgresql import postgresql_cluster


@pytest.fixture(scope="session")
def cluster():
    with postgresql_cluster() as started:
        yield started


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request, tmp_path):
    """Where `database` lies. For a test without that fixture it has no tables yet."""
    is_migrated, file = "database" in request.fixturenames, tmp_path / "records.sqlite"
    if request.param == "sqlite":
        return f"sqlite:///{migrated(file) if is_migrated else file}"
    return request.getfixturevalue("cluster").new_database(is_migrated)


@pytest.fixture
def database(url):
    with Database(url) as opened:
        yield opened


@pytest.fixture
def actor(database, monkeypatch):
    use_quick_hashes(monkeypatch)
    return add_users(database)["therapist"]


@pytest.fixture
def new_patient(database, actor):
    return lambda name="Demo patient", **about: add_patient(database, actor, PatientForm(name=name, **about)).id
