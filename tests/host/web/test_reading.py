"""What a therapist reads on a session's page and in its report."""

from dataclasses import replace

import numpy as np
import pytest

from gaithost.recording import Marker
from gaithost.simulation import legs
from tests.support.clinic import ok, walk
from tests.support.pages import new_patient, new_session


def test_the_leg_is_named_in_the_list_in_progress_and_side_by_side(client, site):
    patient = new_patient(site, injured="left")
    limps = [legs.generate(20.0, gait="hemiplegic_left", person=person) for person in (1, 2)]
    first, second = (new_session(site, patient, seed=week, recording=limp) for week, limp in enumerate(limps))
    metrics = ok(client.get(f"/api/sessions/{second}"))["metrics"]
    longer_pct = 100 * (metrics["left_swing_time_s"]["value"] / metrics["right_swing_time_s"]["value"] - 1)

    words = ok(client.get("/api/sessions"))["items"][0]["headline"][2]["leaning"]
    assert words.startswith("left (injured) swing ") and words.endswith("% longer")
    assert int(words.split()[3][:-1]) == pytest.approx(longer_pct, abs=2)
    [series] = ok(client.get(f"/api/patients/{patient}/progress?metric=swing_time_si_pct"))["series"]
    assert series["points"][-1]["leaning"] == words
    assert series["chart_range"][0] < 0 < series["chart_range"][1]
    rows = ok(client.get(f"/api/sessions/{first}/beside/{second}"))["rows"]
    assert rows[2]["leanings"][1] == words and all(row["meaning"] for row in rows)
    left, right, _ = ok(client.get(f"/api/sessions/{second}/charts/signal"))["panels"]
    assert left["y_range"] and left["y_range"] == right["y_range"]


def test_one_ankle_has_a_speed_to_lead_with_and_its_markers_on_a_calm_chart(client, site):
    marked = replace(walk(duration_s=20.0), markers=(Marker(7.0, "Stumbled, $5 $x^"),))
    path = f"/api/sessions/{new_session(site, new_patient(site), recording=marked)}"
    session = ok(client.get(path))
    assert (session["speed"]["name"], session["speed"]["estimated"]) == ("speed_m_s", True)
    assert any("double support" in line and "a sensor on each leg" in line for line in session["unknown"])

    charts = {chart["name"]: chart for chart in ok(client.get(f"{path}/charts"))}
    marker = charts["signal"]["panels"][0]["layers"][-1]
    assert (marker["label"], marker["x"][:2]) == ("7 s: Stumbled, $5 $x^", [7.0, 7.0])
    assert client.get(f"{path}/charts/signal/image.png").status_code == 200
    for panel in charts["lengths"]["panels"]:
        low, high = panel["y_range"] or (min(panel["layers"][0]["y"]), max(panel["layers"][0]["y"]))
        assert high - low > 0.35 * np.median(panel["layers"][0]["y"])


@pytest.mark.parametrize("instrument", ["ankle", "legs", "hips", "plates"])
def test_a_recording_with_no_walk_says_so_in_a_line(client, site, instrument):
    walked, noise = walk(instrument, duration_s=10.0), np.random.default_rng(0)
    still = {name: values[0] + noise.normal(0, 0.01, len(values)) for name, values in walked.channels.items()}
    path = f"/api/sessions/{new_session(site, new_patient(site), recording=replace(walked, channels=still))}"
    assert ok(client.get(path))["no_figures"] == "There are no gait figures: no walking was found."
    assert client.get(f"{path}/report.pdf").status_code == 200


def test_the_speed_of_a_gait_robot_can_be_corrected(client, site):
    path = f"/api/sessions/{new_session(site, new_patient(site), 'plates')}"
    own = ok(client.get(path))["metrics"]["speed_m_s"]["value"]
    session = ok(client.patch(path, json={"options": {"speed_m_s": 0.77}}))
    speed = session["metrics"]["speed_m_s"]
    assert speed["value"] == 0.77 and f"the plates moved at {own:.2f} m/s" in speed["note"]
    assert session["speed"] is None
