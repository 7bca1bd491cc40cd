import csv
from dataclasses import replace
from io import BytesIO, StringIO
from urllib.parse import unquote

import openpyxl

from gaithost.instruments import INSTRUMENTS
from gaithost.readers.plain_csv import csv_bytes
from gaithost.simulation import legs
from gaithost.simulation.board import board_recordings
from tests.support.clinic import finished, ok, step_log, walk
from tests.support.pages import new_session

PNG = b"\x89PNG"


def add_patient(client, name="Demo patient", **about):
    return ok(client.post("/api/patients", json={"name": name, **about}))["id"]


def upload(client, recording, **fields):
    [imported] = ok(client.post("/api/imports", files={"files": ("walk.csv", csv_bytes(recording))}, data=fields))
    return f"/api/sessions/{imported['sessions'][0]['session']['id']}"


def test_each_instrument_goes_from_upload_to_charts_and_exports(client):
    patient = add_patient(client, injured="right", weight_kg=70)
    for name, instrument in INSTRUMENTS.items():
        path = upload(client, walk(name, duration_s=30), patient_id=patient, started_at="2025-03-01T10:00", place="")
        session = ok(client.get(path))
        assert (session["instrument"], session["simulated"], session["error"]) == (name, True, None)
        assert [row["name"] for row in session["headline"]] == list(instrument.headline)
        assert ok(client.get(f"{path}/result"))["metrics"] == session["metrics"]
        assert all(chart["panels"] for chart in ok(client.get(f"{path}/charts")))
        assert ok(client.get(f"/api/patients/{patient}/progress"))["instrument"] == name

        rows = {row["name"]: row for row in csv.DictReader(StringIO(client.get(f"{path}/export.csv").text))}
        figure = instrument.headline[1]
        assert float(rows[figure]["value"]) == session["metrics"][figure]["value"]
        again = client.post("/api/imports", files={"files": ("raw.csv", client.get(f"{path}/recording.csv").content)})
        assert ok(again)[0]["sessions"][0]["outcome"] == "duplicate"
    assert client.get(f"/api/patients/{patient}/charts/progress/image.png?instrument=walker").content[:4] == PNG
    assert client.get(f"/api/patients/{patient}/charts/days/image.png").status_code == 404


def test_a_signal_is_thinned_without_losing_its_peak_and_zooms_to_single_samples(client):
    path = upload(client, walk())
    chart = f"{path}/charts/{ok(client.get(f'{path}/charts'))[0]['name']}"

    def line(**view):
        layers = ok(client.get(chart, params=view))["panels"][0]["layers"]
        return next(layer for layer in layers if layer["kind"] == "line")

    whole, thin, near = line(), line(points=100), line(points=200, start_s=5, end_s=6)
    assert (whole["thinned"], thin["thinned"], near["thinned"]) == (False, True, False)
    assert len(thin["x"]) <= 100 and max(thin["y"]) == max(whole["y"])
    assert [x for x in near["x"] if 5 < x < 6] == [x for x in whole["x"] if 5 < x < 6]
    assert 4.98 < near["x"][0] <= 5 and 6 <= near["x"][-1] < 6.02
    assert client.get(f"{chart}/image.png", params={"start_s": 5, "end_s": 9}).content[:4] == PNG
    assert client.get(chart, params={"start_s": 6, "end_s": 5}).status_code == 422


def test_a_day_of_strides_is_thinned_without_losing_its_slowest(client, site):
    log = step_log(3000)
    slow = log.board.events.time_s > log.board.events.time_s[4000]
    events = replace(log.board.events, time_s=log.board.events.time_s + 0.3 * slow)
    session = new_session(site, None, recording=replace(log, board=replace(log.board, events=events)))

    def strides(points):
        charts = ok(client.get(f"/api/sessions/{session}/charts", params={"points": points}))
        return next(each for c in charts for p in c["panels"] for each in p["layers"] if each["label"] == "Stride")

    whole, thin = strides(50_000), strides(4000)
    assert len(whole["x"]) > 2900 and 100 < len(thin["x"]) <= 500 and thin["thinned"]
    assert max(thin["y"]) == max(whole["y"]) == 1.5


def test_names_and_notes_stay_text_in_workbooks_and_file_names(client):
    name, notes = '=Zoë "患者"/../\r\nX: y', "=HYPERLINK(1)"
    patient = add_patient(client, name)
    path = upload(client, walk(), patient_id=patient, notes=notes)
    for export in (f"{path}/export.xlsx", f"/api/patients/{patient}/export.xlsx"):
        response = client.get(export)
        cells = [cell for sheet in openpyxl.load_workbook(BytesIO(response.content)) for row in sheet for cell in row]
        assert {notes, '=Zoë "患者"/../ X: y'} <= {cell.value for cell in cells}
        assert not any(cell.data_type == "f" for cell in cells)
        header = response.headers["Content-Disposition"]
        file_name = unquote(header.partition("UTF-8''")[2])
        assert header.isascii() and header.count('"') == 2
        assert "Zoë 患者" in file_name and not set(file_name) & set('/"\\:\n')
    assert f"'{notes}" in client.get(f"/api/patients/{patient}/export.csv").text


def test_wrong_input_gets_a_sentence_about_its_field(client):
    wrong = {"name": " ", "birth_year": 58, "weight_kg": -1, "injured": "both", "colour": "red"}
    response = client.post("/api/patients", json=wrong)
    assert (response.status_code, set(response.json()["fields"])) == (422, set(wrong))
    as_json = {"Content-Type": "application/json"}
    for body in (b'{"name": "a", "weight_kg": NaN}', b"{", b"[]", b'{"name": null}', b'{"name": "\\ud800"}'):
        assert client.post("/api/patients", content=body, headers=as_json).status_code == 422
    assert client.get(f"/api/patients/{10**30}").status_code == 422
    files = {"files": ("walk.csv", csv_bytes(walk()))}
    for fields, status in (({"distance_m": "-3"}, 422), ({"instrument": "knee"}, 422), ({"patient_id": "7"}, 404)):
        assert client.post("/api/imports", files=files, data=fields).status_code == status
    assert ok(client.get("/api/sessions"))["total"] == 0


def test_preferences_change_one_at_a_time(client):
    ok(client.patch("/api/me/preferences", json={"theme": "dark"}))
    assert client.patch("/api/me/preferences", json={"left_colour": "red;}"}).status_code == 422
    chosen = ok(client.patch("/api/me/preferences", json={"left_colour": "#aa0000"}))
    assert chosen == ok(client.get("/api/me"))["preferences"]
    assert (chosen["theme"], chosen["left_colour"]) == ("dark", "#aa0000")


def test_a_machines_settings_go_with_its_new_sessions(client):
    machine = {"name": "Wide walker", "instrument": "walker", "analysis_settings": {"front_width_mm": 600}}
    assert client.post("/api/devices", json={**machine, "analysis_settings": {"wheels": 4}}).status_code == 422
    device = ok(client.post("/api/devices", json=machine))["id"]
    path = upload(client, walk("walker"), device_id=device)
    ok(client.patch(f"/api/devices/{device}", json={"analysis_settings": {"front_width_mm": 500}}))
    assert ok(client.get(path))["options_used"]["settings"] == {"front_width_mm": 600}
    assert "Import its files" in client.post(f"/api/devices/{device}/download").json()["error"]


def test_labelled_sessions_train_a_model_that_classifies_a_new_person(client):
    left, right = (csv_bytes(leg) for leg in board_recordings(legs.generate(20, gait="parkinsonian", person=9)))
    joined = ok(client.post("/api/imports/legs", files={"left": ("l.csv", left), "right": ("r.csv", right)}))
    verdict = f"/api/sessions/{joined['sessions'][0]['session']['id']}/classification"
    assert "no model yet" in client.get(verdict).json()["error"]
    assert "two different" in finished(client, client.post("/api/models/train", json={"name": "a"}), "failed")["error"]

    for person in (1, 2):
        patient = add_patient(client)
        for gait in ("normal", "parkinsonian"):
            upload(client, legs.generate(15, gait=gait, person=person), patient_id=patient, gait_label=gait)
    assert ok(client.get("/api/labels"))[0] == {"label": "normal", "sessions": 2, "patients": 2}
    model = finished(client, client.post("/api/models/train", json={"name": "Ours"}))["result"]
    assert ok(client.get(verdict))["majority"] == "parkinsonian"

    content = client.get(f"/api/models/{model['id']}/file").content
    assert client.post("/api/models", files={"file": ("cut.gaitmodel", content[:-99])}).status_code == 422
    copy = ok(client.post("/api/models", files={"file": ("Copy.gaitmodel", content)}))
    assert ok(client.get(verdict))["model"]["name"] == "Copy"
    ok(client.delete(f"/api/models/{copy['id']}"))
    assert ok(client.get(verdict))["model"]["name"] == "Ours"
