"""A therapist watches each instrument in Chromium, and what is shown is held against what was simulated."""

import re
from functools import partial

import numpy as np
import pytest
from playwright.sync_api import expect

from gaithost import classifier
from gaithost.clinic.records.classification import store_model
from gaithost.clinic.records.comments import list_steps
from gaithost.clinic.records.patients import PatientForm, add_patient
from gaithost.clinic.records.sessions import get_recording, list_sessions
from gaithost.errors import DeviceError
from gaithost.live.sources import opening
from gaithost.simulation import ankle, hips, legs, plates, walker
from gaithost.simulation.board import SimulatedBoard
from tests.support.browser import settled
from tests.support.clinic import wait_for
from tests.support.live import start_within
from tests.support.pages import new_session
from tests.support.walker import crude_walk

pytestmark = pytest.mark.usefixtures("undrawn_charts")

_SHOWN = """() => Object.fromEntries([
  ["time_s", +document.querySelector("#clock").dataset.timeS],
  ...[...document.querySelectorAll("[data-value]")]
    .filter((node) => node.checkVisibility())
    .map(({ dataset: { name, value } }) => [name, value === "" ? null : +value]),
])"""
# How many of a canvas's pixels have one of the theme's colours.
_PAINTED = """(canvas, name) => {
  const hex = getComputedStyle(canvas).getPropertyValue(`--${name}`).trim();
  const wanted = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  let count = 0;
  for (let at = 0; at < data.length; at += 4) {
    count += data[at + 3] > 200 && wanted.every((part, n) => Math.abs(data[at + n] - part) < 4);
  }
  return count;
}"""


class Watching:
    def __init__(self, page, site, actor, monkeypatch):
        self.page, self.database, self.actor, self._monkeypatch = page, site.database, actor, monkeypatch
        form = PatientForm(name="Demo patient 1", injured="left", weight_kg=70)
        self.patient_id = add_patient(site.database, actor, form).id

    def start(self, recording, speed=1):
        """A single board may run faster than real time. Its walk is then as much longer, so that it never runs out."""
        self._monkeypatch.setattr(opening, "SimulatedBoard", partial(SimulatedBoard, speed=speed))
        self._monkeypatch.setattr(opening, "simulated_walk", lambda *_: recording)
        self.page.set_viewport_size({"width": 1024, "height": 768})
        self.page.goto(f"/live?patient={self.patient_id}")
        expect(self.page.locator("[name=patient_id]")).to_have_value(str(self.patient_id))
        self.page.get_by_role("radio", name="Simulation").check()
        self.page.select_option("[name='source.instrument']", recording.instrument)
        self.page.get_by_role("button", name="Start").click()
        expect(self.page.locator("#stage")).to_have_attribute("data-state", "live")
        expect(self.page.locator("#what")).to_contain_text("Simulated")

    def shown_once(self, condition):
        def shown():
            self.page.wait_for_timeout(100)
            values = self.page.evaluate(_SHOWN)
            return condition(values) and values

        return wait_for(shown)

    def has_drawn(self, label, *colours):
        canvas = self.page.get_by_role("img", name=label)
        return wait_for(lambda: all(canvas.evaluate(_PAINTED, name) > 30 for name in colours))

    def stop(self):
        """The stored recording, which has to be the patient's only session and the page that opens."""
        self.page.get_by_role("button", name="Stop and save").click()
        expect(self.page).to_have_url(re.compile(r"/sessions/\d+$"))
        settled(self.page)
        (self.session,) = list_sessions(self.database, self.actor, self.patient_id).items
        assert self.page.url.endswith(f"/{self.session.id}") and self.session.simulated and not self.session.error
        return get_recording(self.database, self.actor, self.session.id)


@pytest.fixture
def watching(page, site, actors, monkeypatch):
    return Watching(page, site, actors["therapist"], monkeypatch)


def count_between(times_s, start_s, length_s):
    return int(((times_s > start_s) & (times_s < start_s + length_s)).sum())


def test_live_ankle_in_a_browser(watching, page):
    walk = ankle.simulate(240, 1)
    watching.start(walk.recording, speed=2)
    page.get_by_role("button", name="Cue on").click()
    expect(page.locator("#markers")).to_contain_text("Cue on")
    page.get_by_label("Vibration level").fill("45")
    expect(page.locator("#markers")).to_contain_text("Vibration 45%")
    expect(page.locator(".link-state")).to_contain_text(re.compile(r"0 lost · Battery \d+%"))
    for state in ("true", "false"):
        wait_for(lambda state=state: page.locator("[data-name=motor]").get_attribute("data-on") == state)
    shown = watching.shown_once(lambda values: values["steps"] >= 8)
    assert watching.has_drawn("turn rate", "left", "ink") and shown["vibration_pct"] == 45

    recording = watching.stop()
    start_s = start_within(walk.recording, recording, "gyro_y_dps")
    assert shown["steps"] == pytest.approx(
        2 * count_between(walk.events.times("HS", "left"), start_s, shown["time_s"]), abs=2
    )
    assert [marker.text for marker in recording.markers] == ["Cue on", "Vibration 45%"]


def test_live_hips_in_a_browser(watching, page):
    walk = hips.simulate(240, 1, recovery=1.0)
    watching.start(walk.recording, speed=2)
    shown = watching.shown_once(lambda values: values["steps"] >= 6 and all(values.values()))
    page.get_by_role("button", name="Zero while upright").click()
    expect(page.locator(".toast")).to_contain_text("The hips are moving")
    assert watching.has_drawn("hip angles", "left", "right")

    start_s = start_within(walk.recording, watching.stop(), "left_hip_deg")
    strikes_s, channels = walk.events.times("HS"), walk.recording.channels
    assert shown["steps"] == pytest.approx(count_between(strikes_s, start_s, shown["time_s"]), abs=2)
    assert shown["cadence_spm"] == pytest.approx(60 / np.median(np.diff(strikes_s)), rel=0.15)
    assert shown["weight_support_pct"] == pytest.approx(np.mean(channels["support_pct"]), abs=5)
    for side in ("left", "right"):
        true_deg = np.ptp(np.percentile(channels[f"{side}_hip_deg"], [2, 98]))
        assert shown[f"{side}_range_of_motion_deg"] == pytest.approx(true_deg, rel=0.2)


def test_a_walker_near_tipping_raises_a_banner_in_a_browser(watching, page):
    watching.start(crude_walk(["none"] * 40, sway_mm=255, rest_s=1.5))
    expect(page.locator(".alarm[role=alert]")).to_have_text("Near tipping")
    expect(page.get_by_role("region", name="Centre of forces")).to_contain_text("Near tipping: ")
    watching.stop()


def test_live_walker_in_a_browser(watching, page):
    walk = walker.simulate(120, 1, recovery=1.0, injured="left", rest_s=1.5)
    watching.start(walk.recording)
    wait_for(lambda: page.locator(".phases .lamp[data-on=true]").count() == 6)
    page.get_by_role("button", name="Comment on step 1", exact=True).click()
    page.get_by_role("textbox", name="Comment").fill("Leans on the frame")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator(".walked tbody tr").last).to_contain_text("Leans on the frame")
    assert watching.has_drawn("centre of forces", "ink")
    shown = watching.shown_once(
        lambda values: values["good_steps"] >= 2 and values["heart_rate_bpm"] and values["balance_pct"]
    )

    start_s = start_within(walk.recording, watching.stop(), "leg1_force_n")
    ends_s = np.array([step.end_s for step in walk.steps if step.failure == "none"])
    assert shown["good_steps"] == pytest.approx(count_between(ends_s, start_s, shown["time_s"]), abs=1)
    assert shown["heart_rate_bpm"] == pytest.approx(60 / np.diff(walk.beats_s).mean(), abs=8)
    assert 60 < shown["balance_pct"] <= 100 and shown["coordination_pct"] >= 50
    assert (
        list_steps(watching.database, watching.actor, watching.session.id)[0]["comments"][0].text
        == "Leans on the frame"
    )


def test_live_legs_in_a_browser(watching, page):
    examples = [
        classifier.labelled(legs.generate(15, person, gait=gait, person=person), str(person), gait)
        for gait in ("normal", "hemiplegic_left")
        for person in range(4)
    ]
    store_model(watching.database, watching.actor, "Two gaits", classifier.train(examples))
    walk = legs.simulate(120, 1, gait="hemiplegic_left", person=1)
    watching.start(walk.recording)
    expect(page.locator(".link-state[data-state=live]")).to_have_count(2)
    expect(page.locator("[data-name=gait_type]")).to_have_text("Hemiplegic left")
    shown = watching.shown_once(lambda values: values["swing_time_si_pct"] and values["cadence_spm"])
    assert watching.has_drawn("shank angles", "left", "right")
    assert shown["swing_time_si_pct"] < -5
    assert shown["cadence_spm"] == pytest.approx(120 / np.median(np.diff(walk.events.times("HS", "left"))), rel=0.12)
    assert watching.stop().has("left_gyro_y_dps", "right_gyro_y_dps")


def test_live_plates_in_a_browser(watching, page):
    walk = plates.generate(120, 1, recovery=0.0, cadence_spm=80, weight_kg=70)
    watching.start(walk)
    expect(page.locator("[data-side=left] [data-on=true]", has_text="Push harder")).to_have_count(1)
    expect(page.locator("[data-side=right] [data-on=true]", has_text="Push harder")).to_have_count(0)
    shown = watching.shown_once(lambda values: values["cycles"] >= 3)
    left_n, right_n, support_n = (walk.channels[name].mean() for name in ("left_force_n", "right_force_n", "support_n"))
    assert shown["cycles"] == pytest.approx(shown["time_s"] / 1.5 - 1, abs=1.5)
    assert shown["balance_pct"] > 10 and right_n > 1.1 * left_n
    assert shown["support_ratio_pct"] == pytest.approx(100 * support_n / (70 * 9.81), abs=4)
    for name in ("Dynamic", "Synchronised"):
        page.get_by_role("button", name=name).click()
        assert watching.has_drawn("gaitogram", "left", "right", "motor") and watching.has_drawn(
            "force on each", "left", "right"
        )
    assert watching.has_drawn("pressure points", "motor") and watching.has_drawn("figure", "left", "right")
    figure = page.get_by_role("img", name="figure")
    figure.drag_to(figure, source_position={"x": 20, "y": 40}, target_position={"x": 120, "y": 40})
    expect(figure).to_have_attribute("data-yaw", "0.95")
    assert watching.stop().duration_s >= shown["time_s"]


def test_a_playback_in_a_live_view_in_a_browser_says_so_and_is_saved(watching, page, site):
    original = new_session(site, watching.patient_id, recording=plates.generate(120, 1))
    page.goto(f"/live?patient={watching.patient_id}")
    expect(page.locator("[name=patient_id]")).to_have_value(str(watching.patient_id))
    page.get_by_role("radio", name="Playback").check()
    page.select_option("[name='source.session_id']", str(original))
    page.get_by_role("button", name="Start").click()
    expect(page.locator(".link-state")).to_contain_text(f"Playing Session {original}")
    watching.shown_once(lambda values: values["time_s"] > 0.5)
    page.get_by_role("button", name="Stop and save").click()
    expect(page.locator("#warnings")).to_contain_text(f"This is a playback of session {original}")


def test_a_live_view_in_a_browser_looks_dead_while_its_link_is_and_outlasts_its_tab(watching, page, monkeypatch):
    boards, connect = [], opening._to

    def noting(board: SimulatedBoard):
        boards.append(board)
        return connect(board)

    monkeypatch.setattr(opening, "_to", noting)
    watching.start(ankle.generate(120, 2))
    with monkeypatch.context() as out_of_range:
        out_of_range.setattr(SimulatedBoard, "connect", _refuse)
        boards[0].drop_links()
        expect(page.locator("#veil")).to_contain_text("Link lost for")
        expect(page.locator("#view")).to_have_css("filter", "grayscale(1)")
        page.goto("/live")
    page.get_by_role("link", name="Watch").click()
    expect(page.locator("#stage")).to_have_attribute("data-state", "live")
    expect(page.locator("#veil")).to_be_hidden()
    assert np.diff(watching.stop().time_s).max() < 0.015


def _refuse(_):
    raise DeviceError("Out of range.")
