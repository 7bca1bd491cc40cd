// Every walking test of a patient, with the gait figures of those that a sensor recorded.
import { get, patch, remove } from "../api.js";
import { $, button, el, fill, tag, toast } from "../dom.js";
import { leading } from "../figure_parts.js";
import { dotted, moment } from "../format.js";
import { table } from "../tables.js";

export async function showTests(patientId, onChange) {
  const path = `/patients/${patientId}/tests`;
  const { items } = await get(path);
  $("#tests").hidden = !items.length;
  $("#tests h2 .tag").hidden = !items.some(({ simulated }) => simulated);
  const bin = async ({ id, sessions }) => {
    await remove(`${path}/${id}`);
    toast([`Moved to the bin${sessions.length ? ", with what the sensor recorded" : ""}. `, el("a", { href: "/bin" }, "Open the bin")]);
    await onChange();
  };
  const toggle = ({ id, in_progress }) => patch(`${path}/${id}`, { in_progress: !in_progress }).then(onChange);
  const actions = (test) => [
    button(test.in_progress ? "Leave out" : "Count it", () => toggle(test), "quiet.small"),
    button("Move to the bin", () => bin(test), "quiet.small"),
  ];
  const columns = [
    ["Test", describe],
    ["Result", result, "number"],
    items.some(({ sessions }) => sessions.length) && ["From the sensor", ({ sessions }) => sessions.map(gaitFigures)],
    ["", (test) => el("div.row.end", actions(test))],
  ];
  fill($("#test-list"), table(columns, items, { dense: true }));
}

const describe = ({ title, performed_at, conditions_text, notes, in_progress }) => [
  el("b", title, " ", !in_progress && tag("left out of progress")),
  el("div.soft.small", dotted(moment(performed_at), conditions_text, notes && el("bdi", notes))),
];

const result = ({ value_text, unit, times_s }) => [
  el("b", `${value_text} ${unit}`),
  el("div.soft.small", times_s.map((time_s) => `${time_s} s`).join(", ")),
];

function gaitFigures(session) {
  const { id } = session;
  const told = ({ label, both, unit, estimated, leaning, remark }) =>
    (leaning || `${label} ${estimated ? "about " : ""}${both} ${unit === "steps" ? "" : unit}`.trim()) + (remark.startsWith("in doubt") ? ` (${remark})` : "");
  const text = leading(session).filter(({ is_known }) => is_known).map(told);
  return el("div.small", el("a", { href: `/sessions/${id}` }, text.join(", ") || "No steps found"));
}
