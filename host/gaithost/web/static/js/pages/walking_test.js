import { patch, post } from "../api.js";
import { boardOption } from "../devices/actions.js";
import { $, $$, button, confirmed, fill, notice } from "../dom.js";
import { counted, duration, localTime, moment } from "../format.js";
import { offer, onSubmit, setOptions, valuesOf } from "../forms.js";
import { page } from "../page.js";
import { fullLabel } from "../patient_identity.js";
import { forgetDraft, readDraft, writeDraft } from "../walking_test/draft.js";
import { endEarlierRecording, showOtherRecordings, startRecording } from "../walking_test/sensor.js";
import { Cancelled, countLengths, digitsAtRest, show, timeTrial } from "../walking_test/stopwatch.js";

const LONGEST_TRIAL_S = 600;
const SPARE_S = 20;
const LONGEST_RELOAD_MS = 30_000;
const ONE_VISIT_MS = 3_600_000;
const { patient, protocols, last, boards } = page.given;
const path = `/patients/${patient.id}`;
const form = $("#test");
const fields = form.elements;
const trials = [1, 2, 3].map((number) => fields[`trial${number}`]);
const protocol = () => protocols[fields.kind.value];
const hasResult = () => [...trials, fields.distance_m].some(({ value }) => value);
/** By the name of each field that was filled with a sensor on: `{job}`, and its `session_id` once it is stored. */
let recorded = {};
/** The trial under way: its field's `name`, any `job`, and the `count` of lengths with when it was last told. */
let running = null;
let lengths = null;
let isSaving = false;
let chosenKind, downloading, walkedAt;

/** Notes all that a reload would lose. */
function keepDraft() {
  if (isSaving || !(running || hasResult())) return forgetDraft();
  const values = Object.fromEntries($$("[name]", form).map(({ name, value }) => [name, value]));
  writeDraft({ values, recorded, running, lengths, walkedAt: (walkedAt ??= Date.now()) });
}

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
  [chosenKind, lengths, recorded, walkedAt] = [kind, null, {}, null];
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
  keepDraft();
}

function addUpDistance() {
  fields.distance_m.value = +(lengths * fields.course_m.valueAsNumber + (fields.last_part_m.valueAsNumber || 0)).toFixed(1);
}

/** Waits for a recording's session, which goes with the test if `recording` is given, and else counts for nothing. */
function collect(stored, recording) {
  const note = (id) => {
    if (!recording) return id && patch(`/sessions/${id}`, { in_progress: false });
    // Leaving the page breaks off the wait too. Without an id, the next page asks again.
    recording.session_id = id;
    keepDraft();
  };
  downloading = Promise.all([downloading, stored.then(note).catch(reportError)]);
}

/** `resumed` is a counted walk that a reload broke into. */
async function runTrial(field, resumed) {
  const { device_id, right_device_id, conditions, start } = valuesOf(form);
  const { kind, title, duration_s } = protocol();
  let endRecording = resumed?.job && (() => endEarlierRecording(resumed.job));
  let isWalked = false;
  const note = (news) => {
    Object.assign(running, news);
    keepDraft();
  };
  running = resumed ?? { name: field.name };
  $("#setup").disabled = $("#save").disabled = true;
  keepDraft();
  try {
    if (device_id && !resumed) {
      show("Saving the last walk…", "", null);
      await downloading;
      // Rising, turning and sitting down is no walk to follow in the gait charts.
      const about = { patient_id: patient.id, conditions, notes: title, in_progress: kind !== "tug" };
      const seconds = (duration_s ?? LONGEST_TRIAL_S) + SPARE_S;
      endRecording = await startRecording({ ...about, device_id, right_device_id, seconds }, (job) => running && note({ job }));
    }
    if (duration_s) {
      const walked = await countLengths(duration_s, (count) => note({ count, countedAt: Date.now() }), resumed?.count);
      [lengths, fields.last_part_m.value] = [walked.lengths, ""];
      if (walked.stoppedAfter_s != null) fields.notes.value += ` Stopped after ${walked.stoppedAfter_s} s.`;
      offer(fields.last_part_m, true);
      addUpDistance();
    } else {
      field.value = await timeTrial(start === "moving");
    }
    isWalked = true;
  } catch (error) {
    if (!(error instanceof Cancelled)) throw error;
  } finally {
    $("#setup").disabled = $("#save").disabled = false;
    if (isWalked) [recorded[field.name], walkedAt] = [running.job && { job: running.job }, Date.now()];
    if (endRecording) collect(endRecording(), isWalked && recorded[field.name]);
    running = null;
    adapt();
  }
}

/** Brings back the test that this tab had not saved, and takes over its recordings. */
function restore({ values, running: broken, ...draft }) {
  fields.kind.value = values.kind;
  chooseKind();
  // The first sensor decides which second ones are offered.
  fields.device_id.value = values.device_id;
  adapt();
  for (const [name, value] of Object.entries(values)) fields[name].value = value;
  ({ recorded, lengths, walkedAt } = draft);
  offer(fields.last_part_m, lengths != null);
  if (Date.now() - walkedAt > ONE_VISIT_MS) fields.performed_at.value ||= localTime(walkedAt);
  for (const each of Object.values(recorded)) {
    if (each && !each.session_id) collect(endEarlierRecording(each.job, true), each);
  }
  const say = (...told) => $("#earlier").append(notice("warn", ...told));
  if (hasResult()) say(`This test of ${moment(walkedAt)} is not saved yet.`, button("Drop it", () => startAfresh(chosenKind), "small"));
  const awayMs = Date.now() - broken?.countedAt;
  if (broken?.count && awayMs < LONGEST_RELOAD_MS) {
    say(`The page was away for ${duration(Math.max(awayMs / 1000, 1))}. The watch ran on: add any length that was not counted.`);
    adapt();
    runTrial(fields[broken.name], { ...broken, count: { ...broken.count, walkedMs: broken.count.walkedMs + awayMs } });
    return;
  }
  if (broken) {
    const sofar = broken.count ? `, after ${counted(broken.count.lengths, "length")} in ${duration(broken.count.walkedMs / 1000)}` : "";
    const sensor = broken.job ? " Its recording is ended, and left out of progress." : "";
    say(`The page was left during a trial${sofar}. That trial has no result: walk it again, or type the result in.${sensor}`);
    if (broken.job) collect(endEarlierRecording(broken.job));
  }
  adapt();
}

/** Empties the form for a test of that kind. It asks first if a result would be lost. */
async function startAfresh(kind) {
  if (running) return;
  fields.kind.value = chosenKind;
  if (hasResult() && !(await confirmed("Drop this test’s result?", "It is not saved yet.", "Drop it"))) return;
  fields.kind.value = kind;
  if (hasResult()) fields.performed_at.value = fields.notes.value = "";
  fill($("#earlier"));
  chooseKind();
  adapt();
}

async function save({ kind, conditions, performed_at, notes, start, course_m, timed_m, distance_m }) {
  const times_s = trials.filter(({ disabled, value }) => !disabled && value).map(({ valueAsNumber }) => valueAsNumber);
  await downloading;
  const session_ids = Object.keys(recorded).map((name) => fields[name].value && recorded[name]?.session_id).filter(Boolean);
  const result = { times_s, distance_m: distance_m ?? timed_m, session_ids };
  // The draft goes first, or a reload at this moment would offer a saved test for saving again.
  isSaving = true;
  keepDraft();
  try {
    await post(`${path}/tests`, { kind, conditions, performed_at, notes, start, course_m, ...result });
  } catch (error) {
    isSaving = false;
    keepDraft();
    throw error;
  }
}

fill($("#whose"), fullLabel(patient));
for (const name of ["aid", "orthosis", "help"]) fields[`conditions.${name}`].value = last[name] ?? "";
fields["conditions.setting"].value = "clinic";
setOptions(fields.device_id, boards.map(boardOption));
fields.device_id.value = boards.find(({ loan }) => loan?.patient.id === patient.id)?.id ?? "";
offer(fields.device_id, boards.length > 0);
fields.kind.onchange = () => startAfresh(fields.kind.value);
fields.last_part_m.oninput = addUpDistance;
fields.course_m.oninput = () => lengths != null && fields.course_m.value && addUpDistance();
form.onchange = () => running || adapt();
form.oninput = ({ target }) => target === fields.kind || keepDraft();
// The draft does not outlive the tab, and a trial that was walked cannot simply be walked again.
addEventListener("beforeunload", (event) => readDraft() && event.preventDefault());
onSubmit(form, save, () => location.assign(`${path}#tests`));
const draft = readDraft();
chooseKind();
if (draft) restore(draft);
else adapt();
await showOtherRecordings([draft?.running, ...Object.values(recorded)].map((each) => each?.job?.id));
