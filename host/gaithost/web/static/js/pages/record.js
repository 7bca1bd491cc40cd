import { ApiError, finished, get, post } from "../api.js";
import { boardOption, downloaded } from "../devices/actions.js";
import { $, $$, fill, notice, onPress, toast } from "../dom.js";
import { offer, onSubmit, setOptions } from "../forms.js";
import { keepInAddress, query } from "../page.js";
import { patientPicker } from "../patient_picker.js";

const form = $("#setup");
const { patient_id: patient, device_id: first, right_device_id: second } = form.elements;
const boards = (await get("/devices")).filter(({ board_id }) => board_id);
const boardWith = (id) => boards.find((board) => board.id === +id);

let lastInstrument;

async function carryOverConditions() {
  const last = patient.value ? await get(`/patients/${patient.value}/conditions`) : {};
  for (const name of ["aid", "orthosis", "help"]) form.elements[`conditions.${name}`].value = last[name] ?? "";
}

function adapt() {
  const instrument = boardWith(first.value)?.instrument ?? "";
  const partners = boards.filter((board) => board.instrument === "ankle" && board.id !== +first.value);
  setOptions(second, partners.map(boardOption));
  offer(second, instrument === "ankle" && partners.length > 0);
  offer(form.elements["options.speed_m_s"], instrument === "hips");
  if (instrument !== lastInstrument) form.elements["conditions.setting"].value = instrument === "hips" ? "machine" : "clinic";
  lastInstrument = instrument;
  const kind = !second.disabled && second.value ? "legs" : instrument;
  for (const advice of $$("[data-for]")) advice.hidden = advice.dataset.for !== kind;
}

function showStage({ stage, progress }, seconds) {
  const isWalking = stage === "Walking";
  const said = isWalking ? "Walk" : stage === "Downloading" ? "Done. Saving the walk…" : "Stand still. Connecting…";
  if ($("#stage").textContent !== said) fill($("#stage"), said);
  fill($("#remaining"), isWalking && `${Math.ceil(seconds * (1 - progress))} s`);
  $("#walking progress").value = progress;
  $("#stop").hidden = !isWalking;
}

/** The recording that this browser started, if it still runs: a reload or a closed tab must not hide it. */
async function resume() {
  const { id, username, seconds } = JSON.parse(localStorage.getItem("recording")) ?? {};
  const job = (await get("/jobs")).find((each) => each.kind === "recording" && each.id === id && each.username === username);
  if (job) await follow(job, seconds);
}

async function follow(job, seconds = form.elements.seconds.valueAsNumber) {
  localStorage.setItem("recording", JSON.stringify({ id: job.id, username: job.username, seconds }));
  let hasWalked = false;
  [form.hidden, $("#walking").hidden] = [true, false];
  fill($("#outcome"));
  $("#stop").onclick = () => post(`/jobs/${job.id}/stop`);
  try {
    const result = await finished(job, (now) => {
      hasWalked ||= now.stage === "Walking";
      showStage(hasWalked && now.stage !== "Walking" ? { ...now, stage: "Downloading" } : now, seconds);
    });
    // The device may also bring sessions from before the walk, and the steps taken since.
    const own = result?.sessions.findLast(({ session }) => session.source === "guided");
    if (own && !result.problems.length) return location.assign(`/sessions/${own.session.id}`);
    fill($("#outcome"), result && downloaded(result));
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    fill($("#outcome"), notice("bad", error.message));
  }
  [form.hidden, $("#walking").hidden] = [false, true];
}

$("#no-devices").hidden = boards.length > 0;
setOptions(first, boards.map(boardOption));
const theirs = boards.find(({ loan }) => loan?.patient.id === +query.get("patient"));
first.value = (boardWith(query.get("device")) ?? theirs ?? (boards.length === 1 ? boards[0] : null))?.id ?? "";
keepInAddress(first, "device");
form.onchange = adapt;
adapt();
onSubmit(form, (values) => post("/recordings", values), follow);
onPress($("#zero"), async () => {
  await post(`/devices/${first.value}/calibration`, { action: "zero" });
  toast("Upright is now zero for both hips.");
});
await patientPicker(patient, query.get("patient") ?? boardWith(first.value)?.loan?.patient.id);
patient.addEventListener("change", carryOverConditions);
await Promise.all([carryOverConditions(), resume()]);
