"""A patient's results as a FHIR R4 Bundle. docs/api.md lists the codes, and carries LOINC's notice.

A figure in doubt or set by a machine is left out: the program that receives it would show it as the patient's.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from uuid import NAMESPACE_URL, uuid5

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.attachments import Export, file_name
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.tables import Json, Patient, now
from gaithost.clinic.progress.days import daily_use_of
from gaithost.clinic.progress.history import History, get_history
from gaithost.instruments import instrument_named
from gaithost.names import label_of
from gaithost.outcomes.walking_tests import PROTOCOLS

LOINC, UCUM, OWN_CODES = "http://loinc.org", "http://unitsofmeasure.org", "urn:gaithost:measure"
_CATEGORIES = "http://terminology.hl7.org/CodeSystem/observation-category"
_TEST_DATA = {"system": "http://terminology.hl7.org/CodeSystem/v3-ActReason", "code": "HTEST"}
_LOINC_OF_TESTS = {"tug": "89423-8", "4m": "83172-7", "6min": "64098-7"}
_UCUM_OF_UNITS = {"steps/min": "{steps}/min", "steps a day": "/d", "steps": "{steps}", "of 10": "{score}"}
_WHOLE_DAY = "daily_steps", "Steps in 24 hours", "steps a day", "41950-7"
_PARTIAL_DAY = "partial_day_steps", "Steps in a part of the day", "steps", "55423-8"
_FIGURES = ("speed_m_s", "cadence_spm", "stride_length_m", "stride_time_s", "stance_pct", "stride_time_cv_pct")


@dataclass(frozen=True)
class _Finding:
    key: str
    """Stays the same from export to export, so that the receiver can tell a repeat."""
    code: str
    title: str
    when: str
    value: float
    unit: str
    loinc: str | None = None
    category: str = "exam"
    note: str = ""
    simulated: bool = False


def export_fhir(database: Database, actor: Actor, patient_id: int) -> Export:
    history = get_history(database, actor, patient_id)
    patient = history.patient
    subject = _entry(patient, "patient", _patient(patient))
    findings = [*_tests(history), *_pain(history), *_days(history), *_figures(history)]
    entries = [_entry(patient, each.key, _observation(each, subject["fullUrl"])) for each in findings]
    bundle = {
        "resourceType": "Bundle",
        "type": "collection",
        "timestamp": _instant(now()),
        "entry": [subject, *entries],
    }
    audit.note_alone(database, actor, "exported", patient, "fhir")
    return Export(file_name(patient.name, "fhir", suffix="json"), json.dumps(bundle, indent=1).encode())


def _entry(patient: Patient, key: str, resource: Json) -> Json:
    identity = str(uuid5(NAMESPACE_URL, f"urn:gaithost:{patient.pseudonym}:{key}"))
    return {"fullUrl": f"urn:uuid:{identity}", "resource": {**resource, "id": identity}}


def _patient(patient: Patient) -> Json:
    born = patient.birth_date or patient.birth_year
    known = {
        "identifier": patient.record_number and [{"value": patient.record_number}],
        "name": [{"text": patient.name}],
        "gender": patient.sex,
        "birthDate": born and str(born),
    }
    return {"resourceType": "Patient", **{name: value for name, value in known.items() if value}}


def _observation(finding: _Finding, subject: str) -> Json:
    coding = [{"system": LOINC, "code": finding.loinc}] if finding.loinc else []
    note = " ".join(filter(None, ("Simulated: no real patient walked." * finding.simulated, finding.note)))
    ucum = _UCUM_OF_UNITS.get(finding.unit, finding.unit)
    return {
        "resourceType": "Observation",
        **({"meta": {"security": [_TEST_DATA]}} if finding.simulated else {}),
        "status": "final",
        "category": [{"coding": [{"system": _CATEGORIES, "code": finding.category}]}],
        "code": {"coding": [*coding, {"system": OWN_CODES, "code": finding.code}], "text": finding.title},
        "subject": {"reference": subject},
        "effectiveDateTime": finding.when,
        "valueQuantity": {"value": round(finding.value, 3), "unit": finding.unit, "system": UCUM, "code": ucum},
        **({"note": [{"text": note}]} if note else {}),
    }


def _tests(history: History) -> Iterator[_Finding]:
    for test, reading in history.tests:
        protocol, conditions = PROTOCOLS[test.kind], reading.conditions
        if reading.set_by_machine:
            continue
        # That code is for the NIH Toolbox protocol alone.
        is_off_protocol = test.kind == "4m" and (
            conditions.course or conditions.pace != "own" or len(test.times_s) != 2
        )
        yield _Finding(
            f"test {test.id}", test.kind, protocol.title, _instant(reading.at), reading.value, protocol.unit,
            loinc=None if is_off_protocol else _LOINC_OF_TESTS.get(test.kind),
            note=f"Walked {conditions.text}.",
            simulated=test.simulated,
        )  # fmt: skip


def _pain(history: History) -> Iterator[_Finding]:
    for each in history.pain:
        yield _Finding(
            f"pain {each.id}", "pain", "Pain, 0 to 10", _instant(each.scored_at), each.score, "of 10",
            loinc="72514-3", category="survey", simulated=each.simulated,
        )  # fmt: skip


def _days(history: History) -> Iterator[_Finding]:
    use = daily_use_of(history)
    for day in use.days:
        if day.steps is not None:
            code, title, unit, loinc = _PARTIAL_DAY if day.is_partial else _WHOLE_DAY
            # One key for both, so that the whole day replaces its first part after the next download.
            yield _Finding(
                f"day {day.date}", code, title, str(day.date), day.steps, unit,
                loinc=loinc, category="activity", simulated=use.simulated,
                note="An estimate: twice the strides of one leg, for as long as the device was worn.",
            )  # fmt: skip


def _figures(history: History) -> Iterator[_Finding]:
    for walk in history.walks:
        session, instrument = walk.session, instrument_named(walk.session.instrument)
        names = dict.fromkeys(name for name in (*_FIGURES, *instrument.headline) if name != "steps")
        for name in (name for name in names if session.started_at and walk.value(name) is not None):
            metric, reading = walk.figures[name], walk.reading(name)
            if not (reading.doubt or reading.set_by_machine):
                basis = "An estimate" if metric["basis"] == "estimated" else "Measured"
                yield _Finding(
                    f"session {session.id} {name}", name, label_of(name), _instant(reading.at), reading.value,
                    metric["unit"], simulated=session.simulated,
                    note=f"{basis} ({instrument.title}). Walked {walk.conditions.text}.",
                )  # fmt: skip


def _instant(time: datetime) -> str:
    return time.astimezone().isoformat(timespec="seconds")
