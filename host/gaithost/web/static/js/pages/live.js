import { post } from "../api.js";
import { $, onPress } from "../dom.js";
import { ankleView } from "../live/ankle.js";
import { cueView } from "../live/cue.js";
import { hipsView } from "../live/hips.js";
import { legsView } from "../live/legs.js";
import { platesView } from "../live/plates.js";
import { showEnd, showHeading, showMarkers, showOffline, showStatus } from "../live/status.js";
import { watch } from "../live/stream.js";
import { walkerView } from "../live/walker.js";
import { page } from "../page.js";

const VIEWS = { ankle: ankleView, hips: hipsView, walker: walkerView, legs: legsView, plates: platesView };
const path = `/live/${encodeURIComponent(page.given.live_id)}`;
const send = (action, body) => post(`${path}/${action}`, body);
const showCue = cueView($("#cue"), send);
let draw = null;
let isLeaving = false;

/** The screen must not go dark while the therapist's hands are on the patient. */
function keepAwake() {
  if (!document.hidden) navigator.wakeLock?.request("screen").catch(() => {});
}

function show(frame, changed) {
  if (frame.live.state === "ended") return isLeaving || showEnd(frame.live);
  if (changed.live) showHeading(frame.live);
  if (!draw) {
    $("#view").className = frame.live.instrument;
    draw = VIEWS[frame.live.instrument]($("#view"), send, frame.live);
  }
  showStatus(frame);
  if ("cue" in changed) showCue(frame.cue);
  if (changed.markers || frame.live.is_playback) showMarkers(frame);
  if (frame.figures || frame.recent) draw(frame, changed);
}

onPress($("#stop"), async () => {
  isLeaving = true;
  try {
    const ended = await send("stop");
    if (ended.session_id) return location.replace(`/sessions/${ended.session_id}`);
    showEnd(ended);
  } catch (error) {
    isLeaving = false;
    throw error;
  }
});
$("#marking").onsubmit = async (event) => {
  event.preventDefault();
  const note = event.target.elements.text;
  await send("markers", { text: note.value.trim() || "Marker" });
  note.value = "";
};
document.addEventListener("visibilitychange", keepAwake);
keepAwake();
watch(path, { show, offline: showOffline, unknown: () => showEnd({ remark: "If anything was recorded, it is among the sessions." }) });
