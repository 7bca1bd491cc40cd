"""The PDFs, read back."""

from datetime import date, datetime
from io import BytesIO
from pathlib import Path

import pytest
from PIL import Image
from pypdf import PdfReader

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import COMMAND_LINE
from gaithost.clinic.progress.charts import progress_chart
from gaithost.clinic.progress.series import get_progress
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.sessions import SessionDetails, SessionOptions
from gaithost.instruments import INSTRUMENTS
from gaithost.simulation import plates
from tests.support.clinic import api_client, ok, step_log
from tests.support.pages import FIRST_DAY, new_patient, new_session


def pages_of(response, most=3):
    assert response.status_code == 200, response.text
    assert response.headers["content-type"] == "application/pdf"
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(response.content)).pages]
    assert 1 <= len(pages) <= most
    return pages


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_a_session_report_has_the_figures_of_the_page(client, site, instrument):
    session = new_session(site, new_patient(site, weight_kg=70), instrument)
    shown = ok(client.get(f"/api/sessions/{session}"))
    pages = pages_of(client.get(f"/api/sessions/{session}/report.pdf"))
    assert all("Demo patient 1 (simulated)" in page for page in pages)
    for row in shown["headline"]:
        assert f"{row['label']}{' (estimate)' * row['estimated']} {row['both']}" in pages[0]
    known = [row for row in shown["table"] if row["is_known"]]
    assert all(row[part] in " ".join(pages) for row in known for part in ("both", "left", "right", "meaning"))
    assert all(line in " ".join(pages) for line in shown["unknown"])
    assert all(text in " ".join(pages) for row in shown["symmetry"] for text in row["measures"])
    assert bool(shown["symmetry"]) == (instrument in ("hips", "legs", "plates"))
    assert audit.list_entries(site.database, action="exported").items[0].subject_id == session


def test_the_longest_texts_still_make_a_short_report_and_say_what_was_left_out(client, site):
    options = SessionOptions(
        distance_m=9, span=(1, 29), exclude=[(20 + part / 100, 20.005 + part / 100) for part in range(200)]
    )
    patient = new_patient(site, "W" * 200, condition="é" * 200)
    recording = plates.generate(30.0, recovery=0.0)
    session = new_session(
        site, patient, recording=recording, notes="A line.\n" * 2000, place="p" * 200, options=options
    )
    ok(client.post(f"/api/sessions/{session}/comments", json={"time_s": 5, "text": "Stumbled " * 2000}))
    first, *rest = pages_of(client.get(f"/api/sessions/{session}/report.pdf"), most=4)
    whole = " ".join([first, *rest])
    assert "Only 1 to 29 s" in first and "Left out of the analysis: 20 to" in first
    assert "more force on the" in first
    assert "At 5.0 s: Stumbled" in whole and "the rest is in gaithost" in whole and "signature" in whole


def test_a_progress_report_judges_only_speed_and_names_its_sources(client, site):
    patient = new_patient(site)
    for week, distance_m in enumerate((10, 16)):
        new_session(site, patient, seed=week, options=SessionOptions(distance_m=distance_m))
    new_session(site, patient, seed=2, recording=step_log(500, FIRST_DAY))
    text = " ".join(pages_of(client.get(f"/api/patients/{patient}/report.pdf")))
    assert "3 sessions, 2025-03-0" in text and "1,000 steps (estimate)" in text
    assert "likely gain" in text and "Perera 2006" in text and "Lewek 2019" in text
    text = " ".join(pages_of(client.get(f"/api/patients/{patient}/report.pdf?metric=cadence_spm")))
    figures = text.partition("Figures from the sensors")[2]
    assert "Cadence" in figures and "gain" not in figures and "Perera" not in figures


def test_left_and_right_progress_share_one_scale(site, actors):
    patient = new_patient(site)
    new_session(site, patient, "hips")
    [stance] = [
        p
        for p in progress_chart(get_progress(site.database, actors["therapist"], patient)).panels
        if "Stance" in p.title
    ]
    assert {layer.colour for layer in stance.layers} == {"left", "right"}


def test_a_machines_speed_is_not_reported_as_the_patients_gain(client, site):
    patient = new_patient(site)
    for week, speed_m_s in enumerate((0.1, 0.4)):
        new_session(site, patient, "hips", week, options=SessionOptions(speed_m_s=speed_m_s))
    text = " ".join(pages_of(client.get(f"/api/patients/{patient}/report.pdf")))
    assert "0.40*" in text and "Set by the machine" in text and "gain" not in text


def test_there_is_no_report_of_nothing_or_of_outdated_figures(client, site):
    patient = new_patient(site)
    assert "no dated session" in client.get(f"/api/patients/{patient}/report.pdf").json()["error"]
    session = new_session(site, patient)
    ok(client.patch(f"/api/patients/{patient}", json={"injured": "right"}))
    assert "Analyse it again" in client.get(f"/api/sessions/{session}/report.pdf").json()["error"]


def picture(kind="JPEG"):
    content = BytesIO()
    Image.new("RGB", (2000, 500), "teal").save(content, kind)
    return content.getvalue()


def test_the_clinics_name_and_logo_head_a_report_of_tests_alone(app, client, site, actors):
    administrator, patient = api_client(app, actors["administrator"]), new_patient(site)
    ok(administrator.put("/api/letterhead", json={"name": "Demo clinic"}))
    for wrong in (b"<svg/>", picture("GIF"), picture("PNG")[:200]):
        assert "PNG or JPEG" in administrator.put("/api/letterhead/logo.png", files={"file": wrong}).json()["error"]
    ok(administrator.put("/api/letterhead/logo.png", files={"file": picture()}))
    ok(client.post(f"/api/patients/{patient}/tests", json={"kind": "tug", "times_s": [14.2]}))
    response = client.get(f"/api/patients/{patient}/report.pdf")
    [page] = pages_of(response)
    assert page.startswith("Demo clinic") and "imulated" not in page
    assert page.index("Timed up and go: 14.2 s") < page.index("Slower than the screening") < page.index("Walking tests")
    assert [image.image.size for image in PdfReader(BytesIO(response.content)).pages[0].images] == [(900, 225)]


def test_the_handout_is_one_page_with_steps_goal_and_wearing(client, site):
    patient = new_patient(site, injured="left")
    for day, strides in enumerate((400, 500, 600)):
        log = step_log(strides, datetime(2025, 3, 3 + day, 8), day + 1, first_s=12 * 3600)
        store_recording(site.database, COMMAND_LINE, log, SessionDetails(patient_id=patient))
    ok(client.put(f"/api/patients/{patient}/goals/daily_steps", json={"target": 3000, "due_on": str(date.today())}))
    [page] = pages_of(client.get(f"/api/patients/{patient}/handout.pdf"))
    assert "about 1,000 steps a day" in page and "3,000 steps a day by" in page and "your left ankle" in page


def test_a_session_report_names_the_gait_type(client, site):
    stored = Path(__file__).parents[2] / "stored" / "version1.gaitmodel"
    ok(client.post("/api/models", files={"file": ("Demo.gaitmodel", stored.read_bytes())}))
    first, *_ = pages_of(client.get(f"/api/sessions/{new_session(site, new_patient(site), 'legs')}/report.pdf"))
    assert first.index("Walked at about") < first.index("Gait type, by the model “Demo”") < first.index("All figures")


def test_every_report_says_so_when_a_name_has_no_font(client, site):
    patient = new_patient(site, "Demo patient \U0010fffd")
    session = new_session(site, patient, recording=step_log(20, FIRST_DAY))
    for report in (f"sessions/{session}/report", f"patients/{patient}/report", f"patients/{patient}/handout"):
        assert "Some letters show as boxes" in pages_of(client.get(f"/api/{report}.pdf"))[0]
