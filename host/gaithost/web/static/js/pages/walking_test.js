import { patch, post } from "../api.js";
import { boardOption } from "../devices/actions.js";
import { $, $$, confirmed, fill } from "../dom.js";
import { offer, onSubmit, setOptions, valuesOf } from "../forms.js";
import { page } from "../page.js";
import { fullLabel } from "../patient_identity.js";
import { startRecording } from "../walking_test/sensor.js";
import { Cancelled, countLengths, digitsAtRest, show, timeTrial } from "../walking_test/stopwatch.js";

const LONGEST_TRIAL_S = 600;
const SPARE_S = 20;
const { patient, protocols, last, boards } = page.given;
const path = `/patients/${patient.id}`;
const form = $("#test");
const fields = form.elements;
const trials = [1, 2, 3].map((number) => fields[`trial${number}`]);
const protocol = () => protocols[fields.kind.value];
/** For each field that the stopwatch has filled, the promise of its session's id. */
const recorded = new Map();
let lengths = null;
let isUnsaved = false;
let chosenKind, downloading;

function chooseKind() {
  const { kind, pace, start, timed_m, duration_s, course_m } = protocol();
  for (const steps of $$("[data-for]")) steps.hidden = steps.dataset.for !== kind;
  for (const trial of trials) offer(trial, !duration_s);
  offer(fields.distance_m, duration_s);
  offer(fields.last_part_m, false);
  offer(fields.timed_m, timed_m);
  offer(fields.start, timed_m);
  offer(fields.course_m, course_m);
  const usual = { "conditions.pace": pace, start, timed_m, course_m, distance_m: "", trial1: "", trial2: "", trial3: "" };
  for (const [name, value] of Object.entries(usual)) fields[name].value = value ?? "";
  [chosenKind, lengths, isUnsaved] = [kind, null, false];
  recorded.clear();
  fill($("#lengths"));
}

function adapt() {
  const first = boards.find(({ id }) => id === +fields.device_id.value);
  const partners = boards.filter((board) => board.instrument === "ankle" && board !== first);
  setOptions(fields.right_device_id, partners.map(boardOption));
  offer(fields.right_device_id, first?.instrument === "ankle" && partners.length > 0);
  const said = ["orthosis", "help", "setting"].map((name) => fields[`conditions.${name}`]).filter(({ value }) => value);
  fill($("#other-conditions"), `Other conditions: ${said.map((each) => each.selectedOptions[0].text.toLowerCase()).join(", ")}`);

  const { duration_s, trials: needed } = protocol();
  const next = trials.findIndex(({ value }) => !value);
  const isDone = duration_s ? fields.distance_m.value !== "" : next < 0 || next >= needed;
  const text = duration_s ? (isDone ? "Start again" : "Start") : next >= 0 && `Start trial ${next + 1}`;
  const heading = !isDone ? "Ready" : lengths == null ? "Done. Save the test" : "Stop. Measure the last part";
  show(heading, trials.findLast(({ value }) => value)?.value ?? digitsAtRest(protocol()), text || null);
  $("#press").classList.toggle("primary", !isDone);
  $("#save").classList.toggle("primary", isDone);
  if (text) $("#press").onclick = () => runTrial(duration_s ? fields.distance_m : trials[next]);
}

function addUpDistance() {
  fields.distance_m.value = +(lengths * fields.course_m.valueAsNumber + (fields.last_part_m.valueAsNumber || 0)).toFixed(1);
}

async function runTrial(field) {
  const { device_id, right_device_id, conditions, start } = valuesOf(form);
  const { kind, title, duration_s } = protocol();
  let endRecording, isCancelled;
  $("#setup").disabled = $("#save").disabled = isUnsaved = true;
  try {
    if (device_id) {
      show("Saving the last walk…", "", null);
      await downloading;
      // Rising, turning and sitting down is no walk to follow in the gait charts.
      const about = { patient_id: patient.id, conditions, notes: title, in_progress: kind !== "tug" };
      const seconds = (duration_s ?? LONGEST_TRIAL_S) + SPARE_S;
      endRecording = await startRecording({ ...about, device_id, right_device_id, seconds });
    }
    if (duration_s) {
      const walked = await countLengths(duration_s);
      [lengths, fields.last_part_m.value] = [walked.lengths, ""];
      if (walked.stoppedAfter_s != null) fields.notes.value += ` Stopped after ${walked.stoppedAfter_s} s.`;
      offer(fields.last_part_m, true);
    } else {
      field.value = await timeTrial(start === "moving");
    }
  } catch (error) {
    if (!(error instanceof Cancelled)) throw error;
    isCancelled = true;
  } finally {
    $("#setup").disabled = $("#save").disabled = false;
    downloading = endRecording?.();
    if (isCancelled) downloading?.then((id) => id && patch(`/sessions/${id}`, { in_progress: false }));
    else recorded.set(field, downloading);
    if (lengths != null && !isCancelled) addUpDistance();
    adapt();
  }
}

async function save({ kind, conditions, performed_at, notes, start, course_m, timed_m, distance_m }) {
  const times_s = trials.filter(({ disabled, value }) => !disabled && value).map(({ valueAsNumber }) => valueAsNumber);
  const kept = [...recorded].filter(([{ value }]) => value !== "").map(([, id]) => id);
  const session_ids = (await Promise.all(kept)).filter(Boolean);
  const result = { times_s, distance_m: distance_m ?? timed_m, session_ids };
  return post(`${path}/tests`, { kind, conditions, performed_at, notes, start, course_m, ...result });
}

fill($("#whose"), fullLabel(patient));
for (const name of ["aid", "orthosis", "help"]) fields[`conditions.${name}`].value = last[name] ?? "";
fields["conditions.setting"].value = "clinic";
setOptions(fields.device_id, boards.map(boardOption));
fields.device_id.value = boards.find(({ loan }) => loan?.patient.id === patient.id)?.id ?? "";
offer(fields.device_id, boards.length > 0);
fields.kind.onchange = async () => {
  const wanted = fields.kind.value;
  if (isUnsaved && [...trials, fields.distance_m].some(({ value }) => value)) {
    fields.kind.value = chosenKind;
    if (!(await confirmed("Drop this test’s result?", "It is not saved yet.", "Drop it"))) return;
    fields.kind.value = wanted;
  }
  chooseKind();
  adapt();
};
fields.last_part_m.oninput = addUpDistance;
fields.course_m.oninput = () => lengths != null && fields.course_m.value && addUpDistance();
form.onchange = () => $("#setup").disabled || adapt();
// A trial that was walked cannot simply be walked again.
addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());
onSubmit(form, save, () => {
  isUnsaved = false;
  location.assign(`${path}#tests`);
});
chooseKind();
adapt();
