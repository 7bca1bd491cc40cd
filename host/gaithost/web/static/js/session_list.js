// Sessions as rows, and the question of whose a session is.
import { patch } from "./api.js";
import { button, el, tag } from "./dom.js";
import { leading } from "./figure_parts.js";
import { capital, dotted, duration, moment, titleOf } from "./format.js";
import { ask, field, option } from "./forms.js";
import { particulars } from "./patient_identity.js";
import { patientPicker } from "./patient_picker.js";
import { table } from "./tables.js";

const DAY_MS = 86_400_000;
const FIGURES_IN_A_ROW = 3;
const OUTCOMES = {
  new: ["new", "good"],
  extended: ["now longer", "good"],
  duplicate: ["was here already", ""],
  in_bin: ["is in the bin", "warn"],
};

export const patientLink = ({ id, name }) => el("a", { href: `/patients/${id}` }, el("bdi", name));

/** `onAssigned` adds a column for the patient. `before` is a further column, and `last` one in place of the figures. */
export function sessionTable(
  sessions,
  { onAssigned, before, last = ["Figures", figuresCell()], empty = "No sessions yet." } = {},
) {
  const whose = (session) => (session.patient ? patientLink(session.patient) : whoseButtons(session, onAssigned));
  const columns = [before, ["Session", describe], onAssigned && ["Patient", whose], last];
  return table(columns, sessions, { empty, dense: true });
}

/** What a download or an import has stored. */
export function storedTable(stored, onAssigned = () => {}) {
  const sessions = stored.map(({ outcome, session }) => ({ ...session, outcome }));
  const renew = (changed) => {
    for (const each of stored) if (each.session.id === changed.id) each.session = changed;
    shown.replaceWith(storedTable(stored, onAssigned));
    return onAssigned(changed);
  };
  const shown = sessionTable(sessions, { onAssigned: renew });
  return shown;
}

export function whoseButtons(session, onAssigned) {
  const assign = ({ patient_id }) => patch(`/sessions/${session.id}`, { patient_id });
  const likely = session.likely_patient;
  const confirm = async () => onAssigned(await assign({ patient_id: likely.id }));
  const buttons = el(
    "span.row",
    likely && button(el("bdi.clipped", `It is ${likely.name}’s`), confirm, "small.primary"),
    el(
      "button.small",
      { type: "button", onclick: () => askWhose(assign).then(onAssigned) },
      likely ? "Someone else" : "Choose the patient",
    ),
  );
  const who = likely && particulars(likely) && [el("bdi", likely.name), `: ${particulars(likely)}. `];
  return [buttons, (who || session.why_waiting) && el("div.soft.small", who, session.why_waiting)];
}

async function askWhose(assign) {
  const select = el("select", { name: "patient_id", required: true }, option("", "Choose a patient"));
  const buttons = [el("button", { type: "button", "data-closes": true }, "Cancel"), el("button.primary", "Save")];
  const form = el(
    "form.stack",
    el("h2", "Whose session is this?"),
    field("Patient", select),
    el("div.row.end", buttons),
  );
  const dialog = el("dialog", { "aria-label": "Whose session is this?", onclose: () => dialog.remove() }, form);
  await patientPicker(select);
  document.body.append(dialog);
  return ask(dialog, null, assign);
}

function describe(session) {
  const href = session.outcome === "in_bin" ? "/bin" : `/sessions/${session.id}`;
  const file = (session.outcome || !session.started_at) && session.source === "import" && session.source_name;
  const facts = [titleOf(session.instrument), duration(session.duration_s), session.place, file];
  return [
    el(
      "div.row",
      el("a.main.whole-words", { href }, moment(session.started_at)),
      session.outcome && tag(...OUTCOMES[session.outcome]),
      Date.parse(session.started_at) > Date.now() + DAY_MS && tag("dated in the future", "bad"),
      session.simulated && tag("simulated", "simulated"),
      session.source === "playback" && tag("playback", "warn"),
      !session.in_progress && tag("left out of progress"),
      session.outdated && tag("outdated", "warn"),
    ),
    el("div.soft.small", dotted(...facts.map((fact) => fact && el("bdi", fact)))),
  ];
}

/** Gives the cells of one list. A figure is explained where it first stands in that list. */
function figuresCell() {
  const told = new Set();
  const once = (sentence) => sentence && !told.has(sentence) && told.add(sentence) && el("small.meaning", sentence);
  const isWarning = (remark) => /^(in doubt|set by the machine)/.test(remark);
  const figure = ({ label, both, unit, estimated, remark, meaning, leaning }) =>
    el(
      "span",
      leaning ? el("b.small", capital(leaning)) : el("b", both),
      !leaning && both !== "–" && unit !== "steps" && el("span.soft.small", ` ${unit}`),
      el(
        "small",
        label,
        estimated && both !== "–" && " (est.)",
        remark && (both === "–" || unit === "m/s" || isWarning(remark)) && `: ${remark}`,
      ),
      // The words of a leaning explain themselves, and the meaning is that of a number which is not shown.
      !leaning && once(meaning),
    );
  return (session) => {
    if (session.error) return tag("could not be analysed", "bad");
    if (session.no_figures) return el("span.soft.small", session.no_figures);
    return el("div.figures", leading(session).slice(0, FIGURES_IN_A_ROW).map(figure));
  };
}
