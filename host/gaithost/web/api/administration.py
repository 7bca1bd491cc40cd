"""Users, the bin, the audit log and running jobs."""

from fastapi import APIRouter

from gaithost.clinic.accounts import audit, users
from gaithost.clinic.accounts.audit import Action, AuditView, Role
from gaithost.clinic.accounts.users import Password, Registration, UserChange, UserView, plain_username
from gaithost.clinic.errors import ConflictError, ForbiddenError
from gaithost.clinic.fields import PAGE_SIZE, Form, Page
from gaithost.clinic.upkeep import bin
from gaithost.clinic.upkeep.bin import BinItem, Kind
from gaithost.web.access import Administrator, Records, Therapist, ThisSite
from gaithost.web.api.common import Limit, Offset, PathId, QueryId
from gaithost.web.api.live import Live
from gaithost.web.jobs import Job

router = APIRouter(tags=["administration"])


class NewUser(Registration):
    role: Role = "therapist"  # type: ignore[assignment]


class NewPassword(Form):
    password: Password


@router.get("/users")
def list_users(database: Records, _: Administrator) -> list[UserView]:
    return users.list_users(database)


@router.post("/users", status_code=201)
def add_user(form: NewUser, database: Records, actor: Administrator) -> UserView:
    """An account that needs no approval."""
    return users.add_user(database, actor, form, form.role)


@router.patch("/users/{user_id}")
def change_user(user_id: PathId, form: UserChange, database: Records, actor: Administrator) -> UserView:
    """Approve, disable, or give another role."""
    return users.change_user(database, actor, user_id, form)


@router.delete("/users/{user_id}", status_code=204)
def decline_registration(user_id: PathId, database: Records, actor: Administrator) -> None:
    users.decline_registration(database, actor, user_id)


@router.post("/users/{user_id}/password", status_code=204)
def reset_password(user_id: PathId, form: NewPassword, database: Records, actor: Administrator) -> None:
    """Ends that user's logins and tokens."""
    users.set_password(database, actor, user_id, form.password)


@router.get("/audit")
def list_audit_entries(
    database: Records,
    _: Administrator,
    patient_id: QueryId = None,
    username: str = "",
    action: Action | None = None,
    limit: Limit = PAGE_SIZE,
    offset: Offset = 0,
) -> Page[AuditView]:
    """Who saw, changed, exported or deleted what, newest first."""
    return audit.list_entries(database, patient_id, plain_username(username), action, limit, offset)


@router.get("/bin")
def list_bin(database: Records, actor: Therapist) -> list[BinItem]:
    return bin.list_bin(database, actor)


@router.post("/bin/{kind}/{item_id}/restore", status_code=204)
def restore_from_bin(kind: Kind, item_id: PathId, database: Records, actor: Therapist) -> None:
    bin.restore_from_bin(database, actor, kind, item_id)


@router.delete("/bin/{kind}/{item_id}", status_code=204)
def erase(kind: Kind, item_id: PathId, site: ThisSite, live: Live, actor: Administrator) -> None:
    """For good. A patient goes with all their sessions, also live ones. /api/backups says which backups keep them."""
    bin.erase(site.database, actor, kind, item_id, site.boards.folder)
    live.drop_erased()
    site.jobs.forget_finished()


@router.get("/jobs")
def list_running_jobs(site: ThisSite, _: Therapist) -> list[Job]:
    return site.jobs.running()


@router.get("/jobs/{job_id}")
def get_job(job_id: PathId, site: ThisSite, _: Therapist) -> Job:
    return site.jobs.get(job_id)


@router.post("/jobs/{job_id}/stop")
def stop_job(job_id: PathId, site: ThisSite, _: Therapist) -> Job:
    """Ask a job to stop. What it has stored stays."""
    return site.jobs.stop(job_id)


@router.post("/quit", status_code=204)
def quit_application(site: ThisSite, live: Live, _: Therapist) -> None:
    """Stops the server, if it serves only this computer and nothing is under way."""
    if site.exposure.is_https:  # Without HTTPS, no other computer is let in.
        raise ForbiddenError("This server is shared with other computers. Stop it where it was started.")
    if under_way := [job.kind for job in site.jobs.running()] + ["live view"] * bool(live.running()):
        raise ConflictError(f"A {under_way[0]} is under way. Let it finish, or stop it, and then quit.")
    site.quitting.set()
