"""What the reports share."""

from dataclasses import replace
from datetime import datetime

import gaithost
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.accounts.users import Preferences, get_user
from gaithost.clinic.attachments import DRAWING
from gaithost.clinic.database.connection import Database
from gaithost.clinic.exports.letterhead import get_letterhead
from gaithost.clinic.records.patients import PatientView
from gaithost.reports.pdf.content import Report

ESTIMATE_NOTE = "An estimate rests on a model or an assumption, and is not a direct measurement."
_MOST_LETTERS = 1200
_MOST_LINES = 12


def printed(database: Database, actor: Actor, report: Report) -> bytes:
    from gaithost.reports.pdf.layout import pdf_bytes

    chosen = get_user(database, actor.id).preferences if actor.id else Preferences()
    headed = replace(report, letterhead=get_letterhead(database))
    with DRAWING:
        return pdf_bytes(headed, {"left": chosen.left_colour, "right": chosen.right_colour})


def about_patient(patient: PatientView) -> str:
    return dotted(
        patient.record_number and f"Record no. {patient.record_number}",
        patient.birth_year and f"Born {patient.birth_date or patient.birth_year}",
        patient.sex,
        patient.weight_kg and f"{patient.weight_kg:g} kg",
        patient.height_cm and f"{patient.height_cm:g} cm",
        patient.condition,
        patient.injured and f"injured on the {patient.injured}",
    )


def origin(actor: Actor) -> str:
    made = f"Made on {day_text(datetime.now())} by {actor.username} with gaithost {gaithost.__version__}"
    return f"{made}, which is not a certified medical device."


def shortened(text: str, most_letters: int = _MOST_LETTERS, most_lines: int = _MOST_LINES) -> str:
    kept = "\n".join(text[:most_letters].split("\n")[:most_lines])
    return text if kept == text else f"{kept} … (the rest is in gaithost)"


def marked(label: str, estimated: bool) -> str:
    return f"{label} (estimate)" if estimated else label


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def dotted(*parts: object) -> str:
    return " · ".join(str(part) for part in parts if part)


def day_text(time: datetime) -> str:
    return f"{time.astimezone():%Y-%m-%d}"


def moment_text(time: datetime | None) -> str:
    return f"{time.astimezone():%Y-%m-%d %H:%M}" if time else "time unknown"
