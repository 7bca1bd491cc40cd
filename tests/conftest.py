import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, max_examples=40, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# The tests run on every core already, and idle threads of the maths libraries spin.
os.environ.setdefault("OMP_NUM_THREADS", "1")
# With every library loaded, the usual collections of garbage take a tenth of the time.
gc.set_threshold(100_000)


def pytest_collection_modifyitems(items):
    """The folders with the longest tests go first, so that no worker is left alone with one at the end.

    Their files are mixed by name: those of one folder would all wait for their boards at once, with the cores idle.
    """
    slow = ("web", "live", "devices")
    items.sort(key=lambda item: (0, item.path.name) if item.path.parent.name in slow else (1, ""))


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session")
def recordings():
    """The folder of real public recordings, which the project cannot carry for their licences."""
    folder = Path(os.environ.get("GAITHOST_RECORDINGS") or Path(__file__).resolve().parents[2] / "shared" / "data")
    if not (folder / "ankle").is_dir():
        pytest.skip("the real recordings are absent: name their folder in GAITHOST_RECORDINGS")
    return folder


@pytest.fixture(autouse=True)
def private_data_folder(tmp_path, monkeypatch):
    """No test touches the user's own records or pairings."""
    monkeypatch.setenv("GAITHOST_DATA", str(tmp_path / "gaithost-data"))
    monkeypatch.delenv("GAITHOST_DATABASE_URL", raising=False)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome, report.longrepr = "failed", f"No test may skip in CI: {report.longrepr}"
    return report
