"""This computer's backups."""

from fastapi import APIRouter

from gaithost.clinic.errors import ForbiddenError
from gaithost.clinic.upkeep.backups import BackupSettings, BackupState, Holders
from gaithost.web.access import Administrator, ThisSite
from gaithost.web.api.common import PathId

router = APIRouter(prefix="/backups", tags=["administration"])


@router.get("")
def get_backups(site: ThisSite, _: Administrator) -> BackupState:
    return site.backups.state()


@router.patch("")
def choose_backup_folder(form: BackupSettings, site: ThisSite, actor: Administrator) -> BackupState:
    """Earlier backups stay where they are, until newer ones take their place."""
    if site.demo_login:
        raise ForbiddenError("The demo clinic is not kept, so it writes to no other folder.")
    return site.backups.choose_folder(actor, form)


@router.post("", status_code=201)
def back_up_now(site: ThisSite, actor: Administrator) -> BackupState:
    """Answers once the backup is written and verified."""
    return site.backups.back_up(actor)


@router.get("/patients/{patient_id}")
def list_backups_holding(patient_id: PathId, site: ThisSite, _: Administrator) -> Holders:
    """The backups that keep this patient after an erasure. Ask before erasing."""
    return site.backups.holding(patient_id)
