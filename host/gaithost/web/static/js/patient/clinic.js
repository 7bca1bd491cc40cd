// The patient among the clinic's others on the same instrument.
import { get } from "../api.js";
import { $, el, fill } from "../dom.js";
import { explained } from "../figure_parts.js";
import { capital, fixed, titleOf } from "../format.js";
import { table } from "../tables.js";

const isSpeed = ({ name }) => name === "speed_m_s";

export async function showClinic(patientId, instrument) {
  $("#clinic").hidden = !instrument;
  if (!instrument) return;
  const { rows, fewest_others, note } = await get(`/patients/${patientId}/comparison`, { instrument });
  const compared = rows.filter(({ quartiles }) => quartiles).sort((one, other) => isSpeed(other) - isSpeed(one));
  if (!compared.length) {
    const others = Math.max(0, ...rows.map((row) => row.others));
    const text = `This appears once ${fewest_others} other patients have used the same instrument (${titleOf(instrument)}). So far: ${others}.`;
    return fill($("#clinic > div"), el("p.soft", text, " ", note));
  }
  const columns = [
    ["Figure", ({ label, unit, meaning }) => explained(`${label} (${unit})`, meaning)],
    ["This patient", ({ value_text }) => el("b", value_text), "number"],
    ["Others’ median", ({ quartile_texts }) => quartile_texts[1], "number"],
    ["Their middle half", ({ quartile_texts: [low, , high] }) => `${low} to ${high}`, "number"],
    ["Among them", place],
  ];
  const caution =
    "Each patient’s latest session counts. This describes your clinic and is no norm; higher is not always better.";
  fill($("#clinic > div"), table(columns, compared), el("p.soft.small", caution, " ", note));
}

function place({ percentile, others, reason }) {
  if (percentile == null) return el("span.soft.small", capital(reason));
  const bar = el("div.lean", el("span.centre"), el("span.mark", { style: `left: ${percentile}%` }));
  return el("div.stack.tight", bar, el("span.soft.small", `Higher than ${fixed(percentile, 0)}% of ${others} others`));
}
