"""What single instruments add to a session or to progress: through the API, the PDFs and the pages."""

from dataclasses import replace
from datetime import timedelta
from functools import cache
from io import BytesIO

import numpy as np
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from gaithost import classifier
from gaithost.clinic.accounts.audit import COMMAND_LINE
from gaithost.clinic.exports.printouts.instruments import gaitograms
from gaithost.clinic.progress import gait_types
from gaithost.clinic.progress.history import get_history
from gaithost.clinic.records.classification import store_model
from gaithost.simulation import legs, plates
from tests.support.browser import fill_in, press
from tests.support.clinic import ok
from tests.support.pages import FIRST_DAY, new_patient, new_session
from tests.support.plates import robot, treadmill


def printed(client, path):
    response = client.get(f"/api/{path}/report.pdf")
    assert response.status_code == 200, response.text
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(response.content)).pages).split())


def corrected_at_cycle_8():
    """Cycles take 3 s, and the first whole one starts at 2.1 s. Both heels land 8% early until the eighth."""
    early, timely = (robot(plates.Gait((shift, shift), (2, 2), scatter_pct=0), 48, rate_hz=50)[0] for shift in (-8, -2))
    is_before = early.time_s < 2.1 + 3 * 7 - 0.6
    channels = {name: np.where(is_before, values, timely.channels[name]) for name, values in early.channels.items()}
    return replace(early, channels=channels)


def split_at(client, session, cycle):
    ok(client.patch(f"/api/sessions/{session}", json={"options": {"settings": {"after_from_cycle": cycle}}}))
    return ok(client.get(f"/api/sessions/{session}/before-after"))


def test_a_plates_session_is_compared_before_and_after_a_cycle(client, site):
    session = new_session(site, new_patient(site), recording=corrected_at_cycle_8())
    found = split_at(client, session, 8)
    assert found["headings"] == ["Before, cycles 1-7", "After, cycles 8-15"]
    [error] = (row for row in found["rows"] if row["name"] == "total_timing_error_pct")
    # Two heel strikes, each 6% of the cycle nearer to the machine's.
    assert error["after"]["value"] - error["before"]["value"] == pytest.approx(-12, abs=0.7)
    assert f"Total timing error {' '.join(error['texts'])} %" in printed(client, f"sessions/{session}")

    assert split_at(client, session, 14) == {
        "headings": ["", ""],
        "rows": [],
        "note": "Each part needs 3 cycles: choose from 4 to 13.",
    }
    assert split_at(client, session, "")["headings"] == ["First half, cycles 1-7", "Second half, cycles 8-15"]
    wrong = {"options": {"settings": {"after_from_cycle": 2.5}}}
    assert client.patch(f"/api/sessions/{session}", json=wrong).is_client_error


def test_parts_leave_out_what_cannot_be_known_and_need_enough_cycles(client, site):
    patient = new_patient(site)
    long, short = (new_session(site, patient, recording=treadmill(duration_s)[0]) for duration_s in (12, 5))
    names = [row["name"] for row in ok(client.get(f"/api/sessions/{long}/before-after"))["rows"]]
    assert "force_difference_pct" in names and "total_timing_error_pct" not in names
    assert "Too few cycles" in ok(client.get(f"/api/sessions/{short}/before-after"))["note"]
    assert client.get(f"/api/sessions/{new_session(site, patient)}/before-after").is_client_error


def test_gaitograms_are_of_the_baseline_and_the_latest_session_to_one_scale(client, site):
    patient = new_patient(site)
    for week, gait in enumerate(("passive", "on_left", "normal")):
        new_session(site, patient, seed=week, recording=robot(gait, 24)[0])

    def panels():
        return next(gaitograms(site.database, get_history(site.database, COMMAND_LINE, patient), None)).panels

    first, last = panels()
    assert first.title.startswith("3 Mar") and last.title.startswith("17 Mar")
    assert first.layers[-1] is last.layers[-1]
    ok(client.patch(f"/api/patients/{patient}", json={"baseline_on": str(FIRST_DAY.date() + timedelta(weeks=1))}))
    assert panels()[0].title.startswith("10 Mar")


def test_forces_alone_give_no_gaitogram(site):
    new_session(site, patient := new_patient(site), recording=treadmill(12)[0])
    assert not list(gaitograms(site.database, get_history(site.database, COMMAND_LINE, patient), None))


@cache
def small_model():
    walks = [
        classifier.labelled(legs.generate(16, person, gait=gait, person=person), f"Simulated person {person}", gait)
        for person in (1, 2)
        for gait in ("normal", "hemiplegic_left")
    ]
    return classifier.train(walks, trees=10)


@pytest.fixture
def recovering(site):
    patient = new_patient(site)
    gaits = enumerate(("hemiplegic_left", "hemiplegic_left", "normal"))
    walks = [(week, legs.generate(16, 10 + week, gait=gait, person=1)) for week, gait in gaits]
    return patient, [new_session(site, patient, seed=week, recording=recording) for week, recording in walks]


def test_gait_types_are_periods_and_each_walk_is_classified_once(client, site, recovering, monkeypatch):
    (patient, sessions), asked, analysed = recovering, [], gait_types.analysed
    monkeypatch.setattr(gait_types, "analysed", lambda *given: asked.append(given[1]) or analysed(*given))

    def periods(query=""):
        while (found := ok(client.get(f"/api/patients/{patient}/gait-types{query}")))["waiting"]:
            pass
        return [(period["label"], period["session_ids"]) for period in found["periods"]]

    assert periods() == []
    store_model(site.database, COMMAND_LINE, "Two gaits", small_model())
    assert periods() == periods() == [("hemiplegic_left", sessions[:2]), ("normal", sessions[2:])]
    text = printed(client, f"patients/{patient}")
    assert "Most like hemiplegic left" in text and "not a diagnosis" in text and "learnt from simulated walks" in text
    assert asked == sessions and periods("?setting=home") == []

    ok(client.patch(f"/api/sessions/{sessions[2]}", json={"options": {"span": [0, 2]}}))
    assert periods()[-1] == (None, sessions[2:]) and asked == [*sessions, sessions[2]]
    store_model(site.database, COMMAND_LINE, "The next", small_model())
    history = get_history(site.database, COMMAND_LINE, patient)
    assert gait_types.gait_types_of(site.database, history, patience_s=0).waiting == 2


def test_with_no_model_the_therapists_labels_stand_alone(client, recovering):
    patient, sessions = recovering
    ok(client.patch(f"/api/sessions/{sessions[0]}", json={"gait_label": "foot drop"}))
    [period] = ok(client.get(f"/api/patients/{patient}/gait-types"))["periods"]
    assert (period["label"], period["own_label"]) == (None, "foot drop")


@pytest.mark.parametrize(
    ("instrument", "labels"),
    [
        ("hips", ("Weight support", "Left range of motion", "Right range of motion", "Cadence")),
        ("walker", ("Body weight on the frame", "Lift", "Step length", "Distance")),
    ],
)
def test_the_report_follows_an_instruments_own_figures_before_a_machines(client, site, instrument, labels):
    new_session(site, patient := new_patient(site, weight_kg=70), instrument, duration_s=30.0)
    figures = printed(client, f"patients/{patient}").partition("Figures from the sensors")[2]
    places = [figures.index(label) for label in labels]
    assert places == sorted(places)


def test_both_folds_in_a_browser(page, site, recovering):
    store_model(site.database, COMMAND_LINE, "Two gaits", small_model())
    page.goto(f"/patients/{recovering[0]}")
    page.get_by_text("Gait type over time").click()
    expect(page.locator("#gait-types tbody tr")).to_contain_text(["Most like hemiplegic left", "Most like normal"])

    page.goto(f"/sessions/{new_session(site, recovering[0], recording=corrected_at_cycle_8())}")
    page.get_by_text("Before and after, within the session").click()
    expect(page.locator("#parts")).to_contain_text("Second half, cycles 8-15")
    fill_in(page, {"“After” starts at cycle": "5"})
    press(page, "Compare")
    expect(page.locator("#parts")).to_contain_text("After, cycles 5-15")
    press(page, "Last 8")
    expect(page.locator("#parts")).to_contain_text("choose from 11 to 13")
