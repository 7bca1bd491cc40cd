import { get, newestOnly, post } from "../api.js";
import { boardOption } from "../devices/actions.js";
import { $, $$, el, fill, notice } from "../dom.js";
import { dotted, duration, moment, titleOf } from "../format.js";
import { offer, onSubmit, option, setOptions } from "../forms.js";
import { keepInAddress, query } from "../page.js";
import { patientPicker } from "../patient_picker.js";

const form = $("#setup");
const control = (name) => $(`[name="${name}"]`, form);
const [patient, first, second, played] = ["patient_id", "source.device_id", "source.right_device_id", "source.session_id"].map(control);
const [devices, running] = await Promise.all([get("/devices"), get("/live")]);
const isTrial = query.has("trial");
const boards = devices.filter(({ board_id, instrument }) => board_id && (instrument === "ankle" || !isTrial));
const responds = control("source.responds_to_cue");

const listSessions = newestOnly(
  () => get("/sessions", { patient_id: patient.value, limit: 100 }),
  ({ items }) => {
    const label = (each) => dotted(!patient.value && each.patient?.name, titleOf(each.instrument), moment(each.started_at), duration(each.duration_s), each.source === "playback" && "playback");
    setOptions(played, items.map((each) => option(each.id, label(each))));
  },
);

async function listPorts() {
  const ports = await get("/live/ports");
  fill($("#ports"), ports.map(({ port, description }) => option(port, description)));
  if (ports.length === 1) control("source.port").value ||= ports[0].port;
}

function adapt(changed) {
  const kind = form.elements.kind.value;
  for (const part of $$("[data-for]")) part.hidden = part.disabled = !part.dataset.for.split(" ").includes(kind);
  patient.required = !["simulated", "playback"].includes(kind);

  const isAnkle = boards.find(({ id }) => id === +first.value)?.instrument === "ankle";
  const partners = boards.filter(({ id, instrument }) => instrument === "ankle" && id !== +first.value);
  setOptions(second, partners.map(boardOption));
  offer(second, isAnkle && partners.length > 0);
  offer(control("source.leg"), isAnkle && (second.disabled || !second.value));

  responds.parentElement.hidden = !["ankle", "legs"].includes(control("source.instrument").value);

  const machines = devices.filter(({ board_id, instrument }) => !board_id && instrument === (kind === "swalker" ? "hips" : kind));
  setOptions($("#machine"), machines.map(({ id, name }) => option(id, name)));
  offer($("#machine"), machines.length > 0);

  if (kind === "playback" && ["kind", "patient_id"].includes(changed)) listSessions();
  if (["swalker", "plates"].includes(kind) && changed === "kind") listPorts();
}

const stillRunning = ({ id, instrument, patient: walking, started_at }) =>
  notice("good", dotted(walking?.name, titleOf(instrument), `running since ${moment(started_at)}`), el("a.button", { href: `/live/${id}` }, "Watch"));

fill($("#running"), running.map(stillRunning));
$("#no-devices").hidden = boards.length > 0;
setOptions(first, boards.map(boardOption));
const theirs = boards.find(({ loan }) => loan?.patient.id === +query.get("patient"));
first.value = (theirs ?? (boards.length === 1 ? boards[0] : null))?.id ?? "";
form.elements.kind.value = boards.length ? "board" : "simulated";
keepInAddress(first, "device");
keepInAddress(control("source.instrument"), "instrument");
responds.checked = isTrial;
form.onchange = ({ target }) => adapt(target.name);
adapt("kind");
onSubmit(
  form,
  ({ kind: _, source, ...rest }) => post("/live", { ...rest, source: { kind: form.elements.kind.value, ...source } }),
  ({ id }) => location.assign(`/live/${id}`),
);
await patientPicker(patient, query.get("patient"));
