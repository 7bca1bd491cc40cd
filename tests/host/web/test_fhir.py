"""The validator accepts a wrong status, code or unit, so those are checked here against their sources."""

from dataclasses import replace

from fhir.resources.R4B.bundle import Bundle
from ucumvert import PintUcumRegistry

from gaithost.instruments import INSTRUMENTS
from tests.support.clinic import ok, step_log
from tests.support.pages import FIRST_DAY, new_patient, new_session

TESTS = {"10m": [7, 8], "4m": [5, 4], "tug": [12.5]}
LOINC_AND_UNIT = {
    "tug": ("89423-8", "s"),
    "4m": ("83172-7", "m/s"),
    "6min": ("64098-7", "m"),
    "daily_steps": ("41950-7", "/d"),
    "partial_day_steps": ("55423-8", "{steps}"),
    "pain": ("72514-3", "{score}"),
}


def observations(client, patient):
    bundle = ok(client.get(f"/api/patients/{patient}/fhir"))
    Bundle.model_validate(bundle)
    subject, *entries = bundle["entry"]
    assert len({entry["fullUrl"] for entry in bundle["entry"]}) == len(bundle["entry"])
    assert all(entry["resource"]["subject"] == {"reference": subject["fullUrl"]} for entry in entries)
    return subject["resource"], [entry["resource"] for entry in entries]


def codes(observation):
    return {coding["system"]: coding["code"] for coding in observation["code"]["coding"]}


def has_right_check_digit(loinc):
    digits = [int(digit) * (1 + place % 2) for place, digit in enumerate(reversed(loinc.replace("-", "")))]
    return sum(sum(divmod(digit, 10)) for digit in digits) % 10 == 0


def test_tests_pain_and_steps_have_their_loinc_codes_and_units(client, site):
    patient = new_patient(site, birth_date="1950-03-02", sex="female", record_number="A1")
    results = [{"kind": kind, "times_s": times_s} for kind, times_s in TESTS.items()]
    for result in (*results, {"kind": "6min", "distance_m": 310}, {"kind": "2min", "distance_m": 99}):
        ok(client.post(f"/api/patients/{patient}/tests", json=result))
    ok(client.post(f"/api/patients/{patient}/pain", json={"score": 4}))
    log = step_log(500, FIRST_DAY)
    session = new_session(site, patient, recording=replace(log, board=replace(log.board, duration_s=34 * 3600)))
    ok(client.patch(f"/api/sessions/{session}", json={"started_at": "2025-03-03T12:00"}))
    person, found = observations(client, patient)
    assert (person["birthDate"], person["gender"], person["identifier"]) == ("1950-03-02", "female", [{"value": "A1"}])
    by_code = {codes(each)["urn:gaithost:measure"]: each for each in found}
    values = {"10m": 0.8, "4m": 1.0, "tug": 12.5, "6min": 310, "2min": 99, "pain": 4}
    values |= {"partial_day_steps": 1000, "daily_steps": 0}
    assert {code: each["valueQuantity"]["value"] for code, each in by_code.items()} == values
    with_loinc = {
        code: (codes(each)["http://loinc.org"], each["valueQuantity"]["code"])
        for code, each in by_code.items()
        if "http://loinc.org" in codes(each)
    }
    assert with_loinc == LOINC_AND_UNIT and all(has_right_check_digit(loinc) for loinc, _ in with_loinc.values())
    assert [code for code, each in by_code.items() if "meta" in each] == ["partial_day_steps", "daily_steps"]

    ok(client.post(f"/api/patients/{patient}/tests", json={"kind": "4m", "times_s": [4, 4], "start": "moving"}))
    again = observations(client, patient)[1]
    [added] = [each for each in again if each not in found]
    assert "http://loinc.org" not in codes(added)


def test_every_instruments_units_are_ucum_and_no_machines_speed_leaves(client, site):
    patient = new_patient(site, weight_kg=70, birth_year=1950)
    for instrument in INSTRUMENTS:
        new_session(site, patient, instrument, options={"speed_m_s": 0.3} if instrument == "hips" else {})
    found, units = observations(client, patient)[1], PintUcumRegistry()
    assert {each["status"] for each in found} == {"final"} and not any("dataAbsentReason" in each for each in found)
    used = {each["valueQuantity"]["code"] for each in found}
    assert {"m/s", "{steps}/min", "%", "deg"} <= used and all(units.from_ucum(unit) is not None for unit in used)
    on_machines = {each["code"]["text"] for each in found if "on a machine" in each["note"][0]["text"]}
    assert "Range of motion" in on_machines and not {"Speed", "Cadence"} & on_machines
