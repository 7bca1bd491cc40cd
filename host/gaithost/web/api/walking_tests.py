"""Walking tests."""

from fastapi import APIRouter

from gaithost.clinic.fields import Page
from gaithost.clinic.records import walking_tests
from gaithost.clinic.records.walking_tests import WalkingTestChange, WalkingTestForm, WalkingTestView
from gaithost.clinic.upkeep import bin
from gaithost.outcomes.conditions import Conditions
from gaithost.outcomes.walking_tests import Kind
from gaithost.web.access import Records, Therapist, ThisSite
from gaithost.web.api.common import Limit, Offset, PathId, WantedConditions

router = APIRouter(prefix="/patients/{patient_id}", tags=["walking tests"])


@router.get("/tests")
def list_tests(
    patient_id: PathId,
    database: Records,
    actor: Therapist,
    wanted: WantedConditions,
    kind: Kind | None = None,
    limit: Limit = 100,
    offset: Offset = 0,
) -> Page[WalkingTestView]:
    """Newest first. Their verdicts are in the patient's progress."""
    return walking_tests.list_tests(database, actor, patient_id, kind, wanted, limit, offset)


@router.post("/tests", status_code=201)
def add_test(patient_id: PathId, form: WalkingTestForm, site: ThisSite, actor: Therapist) -> WalkingTestView:
    """`10m`, `4m` and `tug` take `times_s`; `2min` and `6min` take `distance_m`."""
    return walking_tests.add_test(site.database, actor, patient_id, form, simulated=site.demo_login is not None)


@router.patch("/tests/{test_id}")
def change_test(
    patient_id: PathId, test_id: PathId, form: WalkingTestChange, database: Records, actor: Therapist
) -> WalkingTestView:
    return walking_tests.change_test(database, actor, patient_id, test_id, form)


@router.delete("/tests/{test_id}", status_code=204)
def delete_test(patient_id: PathId, test_id: PathId, database: Records, actor: Therapist) -> None:
    """Moves the test to the bin, with the sessions that were recorded during it."""
    with database.reading() as transaction:
        walking_tests.find_test(transaction, patient_id, test_id)
    bin.move_to_bin(database, actor, "tests", test_id)


@router.get("/conditions")
def last_conditions(patient_id: PathId, database: Records, actor: Therapist) -> Conditions:
    """The aid, orthosis and help of the last visit, which the next one starts from."""
    return walking_tests.last_conditions(database, actor, patient_id)
