import { get, patch, post, remove } from "../api.js";
import { $, $$, button, el, fill, notice, tag } from "../dom.js";
import { dotted, duration, moment, titleOf } from "../format.js";
import { ask, changesOf, onSubmit, settingFields } from "../forms.js";
import { page } from "../page.js";
import { patientPicker } from "../patient_picker.js";
import { showCharts } from "../session/charts.js";
import { showComments } from "../session/comments.js";
import { showCueAnswer, showSessionPain } from "../session/cue.js";
import { showFigures } from "../session/figures.js";
import { showLegs } from "../session/legs.js";
import { showPlates } from "../session/plates.js";
import { selectionNotices } from "../session/selection.js";
import { patientLink, whoseButtons } from "../session_list.js";

const OWN_PARTS = { legs: showLegs, plates: showPlates };
const AROUND_A_MOMENT_S = 4;
const LONGEST_MEASURED_WALK_S = 1800;
const SOURCES = { import: "Imported", download: "Downloaded", guided: "Recorded", live: "Recorded live", playback: "Played back" };
let session = page.given.session;
let timeline;
const path = `/sessions/${session.id}`;

const send = (changes) => patch(path, { ...changes, revision: session.revision });
const change = async (changes) => show(await send(changes));
const toggleInProgress = () => change({ in_progress: !session.in_progress });
const recompute = async () => show(await post(`${path}/recompute`));

async function show(shown) {
  session = shown;
  const { patient, device, therapist } = session;
  fill(
    $("#title"),
    patient && [patientLink(patient), el("span.soft", " / ")],
    moment(session.started_at),
    " ",
    session.simulated && tag("simulated", "simulated"),
  );
  const facts = [
    titleOf(session.instrument),
    duration(session.duration_s),
    session.conditions_text,
    session.place,
    device?.name,
    therapist?.name,
  ];
  fill($("#facts"), dotted(...facts.map((fact) => fact && el("bdi", fact))));
  fill($("#in-progress"), session.in_progress ? "Leave out of progress" : "Count in progress");
  fill($("#questions"), questions());
  fill(
    $("#warnings"),
    session.warnings.map((text) => notice("warn", text)),
    selectionNotices(session, change),
    distanceQuestion(),
  );
  fill($("#notes"), session.notes);
  const from = session.source_name && ` (${session.source_name})`;
  const analysed = `Analysed by gaithost ${session.version} on ${moment(session.computed_at)}.`;
  fill($("#provenance"), `${SOURCES[session.source]} on ${moment(session.created_at)}${from}. ${analysed}`);
  for (const part of $$("[data-needs-result]")) part.hidden = Boolean(session.error);
  showFigures(session);
  [timeline] = await Promise.all([
    showCharts(session, change),
    showComments(session, showMoment),
    showCueAnswer(session, change),
    showSessionPain(session),
    OWN_PARTS[session.instrument]?.(session, change),
  ]);
}

function questions() {
  const outdated = "These figures come from an earlier version of gaithost, or an earlier weight or injured side.";
  const undated =
    "The device did not know the time, or the file does not say. Without it, the session is not in the progress charts.";
  return [
    !session.patient && notice("warn", el("b", "Whose session is this?"), whoseButtons(session, show)),
    !session.started_at &&
      notice("warn", undated, el("button.small", { onclick: () => edit("started_at") }, "Give the time")),
    !session.in_progress &&
      notice("", "This session is left out of progress.", button("Count it", toggleInProgress, "small")),
    session.distance_in_doubt &&
      notice(
        "warn",
        "The distance may not be that of the part that is analysed, so speed and lengths are in doubt.",
        el("button.small", { onclick: () => edit("options.distance_m") }, "Correct the distance"),
        button("It is right for this part", () => change({ distance_fits: true }), "small"),
      ),
    session.outdated && notice("warn", outdated, button("Analyse again", recompute, "small")),
    session.error && notice("bad", [el("b", "This recording could not be analysed. "), session.error]),
  ];
}

function distanceQuestion() {
  const { speed, options, conditions } = session;
  const isUnknown = /distance/.test(session.metrics.speed_m_s?.reason ?? "");
  const isEstimated = speed?.estimated && !options.distance_m && conditions.setting !== "home";
  if (!(isUnknown || isEstimated) || session.no_figures || session.duration_s > LONGEST_MEASURED_WALK_S) return null;
  const distance = el("input.short", {
    name: "options.distance_m",
    type: "number",
    step: "any",
    min: 0,
    required: true,
  });
  const answer = el("span.row", el("label.row", "Distance (m)", distance), el("button.small", "Add"));
  const form = el(
    "form.notice.heading",
    el("span", isEstimated ? "If you measured the distance, give it: it replaces the estimate." : "Give the distance walked to get speed and stride length."),
    answer,
  );
  onSubmit(form, change);
  return form;
}

function showMoment(time_s) {
  timeline?.node.scrollIntoView({ block: "center", behavior: "smooth" });
  return timeline?.show([time_s - AROUND_A_MOMENT_S, time_s + AROUND_A_MOMENT_S]);
}

async function edit(first = "patient_id") {
  const dialog = $("#details-dialog");
  await patientPicker($("[name=patient_id]", dialog), session.patient?.id);
  const saved = ask(dialog, { ...session, patient_id: session.patient?.id }, (_, form) => send(changesOf(form)));
  $(`[name="${first}"]`, dialog).focus();
  await show(await saved);
}

async function editSettings() {
  const { settings } = (await get("/instruments")).find(({ name }) => name === session.instrument);
  fill($("#settings-dialog .fields"), settingFields(settings, "options.settings"));
  await show(await ask($("#settings-dialog"), session, (_, form) => send(changesOf(form))));
}

$("#edit").onclick = () => edit();
$("#in-progress").onclick = toggleInProgress;
$("#edit-settings").onclick = editSettings;
$("#recompute").onclick = recompute;
$("#delete").onclick = async () => {
  await remove(path);
  location.assign(session.patient ? `/patients/${session.patient.id}?binned` : "/sessions?binned");
};
await show(session);
