"""The clinic's devices as the records know them. Nothing here talks to a board."""

from datetime import datetime
from typing import Any

from pydantic import Field
from sqlalchemy import select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Transaction, find
from gaithost.clinic.database.tables import Device, Json, Loan, now
from gaithost.clinic.equipment.boards import Boards, Connection
from gaithost.clinic.equipment.loans import LoanView
from gaithost.clinic.fields import Form, Name, View
from gaithost.clinic.records.sessions import checked_settings
from gaithost.clinic.records.wearers import covering, loan_covering, newest_loans
from gaithost.clinic.wording import Sentence
from gaithost.instruments import instrument_named


class DeviceChange(Form):
    name: Name | None = None
    analysis_settings: dict[str, Any] = Field(default_factory=dict)
    """Geometry and calibration for the files of this device, copied to each new session. Null clears one."""


class MachineForm(DeviceChange):
    """A third-party machine, whose sessions come as files. Our own boards are paired instead."""

    name: Name
    instrument: str


class SettingRule(View):
    name: str
    default: Any
    choices: list[Any] = Field(default_factory=list)
    low: float | None = None
    high: float | None = None


class DeviceView(View):
    """What the board said when it was last reached, at `seen_at`."""

    id: int
    name: str
    instrument: str
    board_id: str | None
    """Null for a third-party machine."""
    simulated: bool
    connection: Connection
    loan: LoanView | None
    seen_at: datetime | None
    calibrated_at: datetime | None
    downloaded_at: datetime | None
    analysis_settings: Json
    battery_pct: int | None = None
    free_bytes: int | None = None
    unsaved_sessions: int | None = None
    recording: bool = False
    warnings: list[Sentence] = Field(default_factory=list)
    settings: Json = Field(default_factory=dict)
    """The board's own: vibration level, geometry, calibration."""
    rules: list[SettingRule]
    calibrations: list[str]


def add_machine(boards: Boards, actor: Actor, form: MachineForm) -> DeviceView:
    instrument = instrument_named(form.instrument).name
    settings = checked_settings(instrument, form.analysis_settings)
    with boards.database.writing() as transaction:
        device = Device(name=form.name, instrument=instrument, analysis_settings=settings)
        transaction.add(device)
        audit.note(transaction, actor, "created", device)
        return _view(transaction, boards, device)


def list_devices(boards: Boards, actor: Actor) -> list[DeviceView]:
    in_use = select(Device).where(Device.deleted_at.is_(None)).order_by(Device.name, Device.id)
    with boards.database.reading() as transaction:
        loans = {loan.device_id: loan for loan in transaction.scalars(newest_loans(*covering(now(), now())))}
        views = [_lent_view(boards, device, loans.get(device.id)) for device in transaction.scalars(in_use).all()]
    audit.saw(boards.database, actor, "devices")
    return views


def get_device(boards: Boards, actor: Actor, device_id: int) -> DeviceView:
    with boards.database.reading() as transaction:
        device = find(transaction, Device, device_id)
        view = _view(transaction, boards, device)
    audit.saw(boards.database, actor, device)
    return view


def change_device(boards: Boards, actor: Actor, device_id: int, form: DeviceChange) -> DeviceView:
    """Sessions that are stored keep the settings that they were made with."""
    with boards.database.writing() as transaction:
        device = find(transaction, Device, device_id)
        device.name = form.name or device.name
        device.analysis_settings = checked_settings(
            device.instrument, device.analysis_settings | form.analysis_settings
        )
        audit.note(transaction, actor, "changed", device, ", ".join(form.given()))
        return _view(transaction, boards, device)


def _view(transaction: Transaction, boards: Boards, device: Device) -> DeviceView:
    return _lent_view(boards, device, loan_covering(transaction, device.id, now(), now()))


def _lent_view(boards: Boards, device: Device, loan: Loan | None) -> DeviceView:
    derived = {
        "connection": boards.connection_of(device.id),
        "loan": loan,
        "rules": [_rule(name, *rule) for name, rule in device.abilities.get("settings", {}).items()],
        "calibrations": device.abilities.get("calibrations", []),
    }
    stored = {name: getattr(device, name) for name in DeviceView.model_fields if hasattr(device, name)}
    return DeviceView.model_validate(device.status | stored | derived)


def _rule(name: str, default: Any, *limits: Any) -> SettingRule:
    if len(limits) == 1:
        return SettingRule(name=name, default=default, choices=limits[0])
    return SettingRule(name=name, default=default, low=limits[0], high=limits[1])
