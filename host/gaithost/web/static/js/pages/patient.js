import { get, patch, post, remove } from "../api.js";
import { followDownload } from "../devices/actions.js";
import { $, button, confirmed, el, fill, notice } from "../dom.js";
import { counted, dotted, moment } from "../format.js";
import { ask, changesOf } from "../forms.js";
import { page } from "../page.js";
import { showClinic } from "../patient/clinic.js";
import { showDailyUse } from "../patient/daily_use.js";
import { showGaitTypes } from "../patient/gait_types.js";
import { showLoans } from "../patient/loans.js";
import { showPain } from "../patient/pain.js";
import { progressView } from "../patient/progress.js";
import { showSummary } from "../patient/summary.js";
import { showTests } from "../patient/tests.js";
import { born, duplicateNotices } from "../patient_identity.js";
import { sessionTable } from "../session_list.js";
import { pagedList } from "../tables.js";
import { showJob } from "../work.js";

const SESSIONS_AT_ONCE = 5;
let patient = page.given.patient;
const { id } = patient;
const ticked = new Map();

function showFacts() {
  const { record_number, sex, weight_kg, height_cm, condition, injured } = patient;
  const facts = [
    record_number && el("bdi", `Record no. ${record_number}`),
    born(patient) && `Born ${born(patient)}`,
    sex,
    weight_kg && `${weight_kg} kg`,
    height_cm && `${height_cm} cm`,
  ];
  const side = injured && ["injured on the ", el(`b.${injured}`, injured)];
  fill($("#name"), patient.name);
  fill($("#facts"), dotted(...facts, condition && el("bdi", condition), side));
  fill($("#notes"), patient.notes);
  fill($("#duplicates"), duplicateNotices(patient));
}

function tickBox(session) {
  const onchange = ({ target }) => {
    if (target.checked) ticked.set(session.id, session);
    else ticked.delete(session.id);
    $("#compare").disabled = ticked.size !== 2;
  };
  const name = `Compare the session of ${moment(session.started_at)}`;
  return el(
    "label.check",
    el("input", { type: "checkbox", checked: ticked.has(session.id), "aria-label": name, onchange }),
  );
}

const showSessions = pagedList(
  $("#sessions"),
  "/sessions",
  () => ({ patient_id: id }),
  (sessions, total) => {
    $("#comparing").hidden = total < 2;
    const empty = "No sensor sessions yet. Record a walk, lend a device, or import a file.";
    return sessionTable(sessions, { before: total > 1 && ["", tickBox], empty });
  },
  SESSIONS_AT_ONCE,
);

function showGaps(progress) {
  const { undated_sessions: undated, outdated_sessions: outdated, simulations_left_out: simulations } = progress;
  const renew = async () => {
    await showJob($("#work"), await post(`/sessions/recompute?patient_id=${id}`));
    await showAll();
  };
  const why = "from an earlier version of gaithost, or an earlier weight or injured side";
  fill(
    $("#notices"),
    outdated > 0 &&
      notice(
        "warn",
        `The figures of ${counted(outdated, "session")} come ${why}.`,
        button("Analyse again", renew, "small"),
      ),
    undated > 0 &&
      notice(
        "warn",
        `The charts leave out ${counted(undated, "session")} of unknown time. Open each and give its time.`,
      ),
    simulations > 0 && notice("", `Progress leaves out ${counted(simulations, "simulated session")}.`),
  );
  return Promise.all([showClinic(id, progress.instrument), showGaitTypes(progress.instrument)]);
}

async function showChanged(changed) {
  patient = page.given.patient = changed;
  showFacts();
  await showAll();
}

const showProgress = progressView(showGaps, showChanged);
const showAll = () => Promise.all([showLoans(id, showAll), showSummary(id, showAll), showTests(id, showAll), showProgress(), showPain(id), showDailyUse(id), showSessions(0)]);

$("#edit").onclick = async () => {
  const send = (_, form) => patch(`/patients/${id}`, { ...changesOf(form), revision: patient.revision });
  await showChanged(await ask($("#patient-dialog"), patient, send));
};
$("#delete").onclick = async () => {
  const detail = "Their sessions go along, and any loan ends. You can restore them from the bin.";
  if (!(await confirmed(`Move ${patient.name} to the bin?`, detail, "Move to the bin"))) return;
  await remove(`/patients/${id}`);
  location.assign("/patients?binned");
};
$("#compare").onclick = () => {
  const when = ({ started_at, created_at }) => Date.parse(started_at ?? created_at);
  const [earlier, later] = [...ticked.values()].sort((one, other) => when(one) - when(other));
  location.assign(`/sessions/${earlier.id}/beside/${later.id}`);
};

showFacts();
const [[held], jobs] = await Promise.all([showAll(), get("/jobs")]);
if (location.hash === "#tests") $("#tests").scrollIntoView();
const running = jobs.find(({ device_ids }) => held.some((device) => device_ids.includes(device.id)));
if (running) await followDownload($("#work"), running, showAll);
