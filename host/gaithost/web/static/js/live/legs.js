import { el, fill } from "../dom.js";
import { capital, fixed, words } from "../format.js";
import { withLabelsInWords } from "../gait_labels.js";
import { key, meaning, meter, panel, reading, seesaw } from "./parts.js";
import { rolling } from "./rolling.js";

const SYMMETRY_LIMIT_PCT = 50;
const SYMMETRIES = { swing_time_si_pct: "Swing time", stance_time_si_pct: "Stance time", step_time_si_pct: "Step time" };
const SHOWN_TYPES = 3;

/** The symmetry index is a share of the two legs' mean, and "30% longer" a share of the shorter one. */
const longer = (leg, index) => `${leg} ${fixed((200 * index) / Math.max(200 - index, 1), 0)}% longer`;

function share([label, part]) {
  const bar = meter(words(label));
  bar.show(100 * part);
  return [words(label), bar.node, el("span.number", `${fixed(100 * part, 0)}%`)].map((each) => el("div", each));
}

function gaitType(found) {
  if (!found) return el("p.soft", "There is no model yet. ", el("a", { href: "/gait-types", target: "_blank" }, "Train or import one"), ".");
  return [
    el("p.gait-type", { "data-name": "gait_type", "data-value": found.label ?? "" }, found.label ? words(found.label) : "–"),
    el("div.shares", Object.entries(found.shares ?? {}).slice(0, SHOWN_TYPES).map(share)),
    [found.reason && capital(found.reason), ...(found.warnings ?? []), found.note].map((text) => el("p.soft.small", withLabelsInWords(text ?? ""))),
  ];
}

export function legsView(root, _, { injured }) {
  const angles = rolling("Both shank angles", { unit: "°", least: [-40, 25], empty: "The angles show after the first steps" });
  const [cadence, speed] = [reading("cadence_spm", "/min"), reading("speed_m_s", "m/s")];
  const symmetries = Object.entries(SYMMETRIES).map(([name, label]) => [name, seesaw(name, label, SYMMETRY_LIMIT_PCT, longer, injured)]);
  const type = el("div.stack.tight");
  fill(
    root,
    panel("Speed, estimated", { area: "speed" }, speed.node, meaning("speed_m_s")),
    panel("Cadence", { area: "cadence" }, cadence.node, meaning("cadence_spm")),
    panel("Shank angle", { area: "angles", beside: key(["━", "left", "Left"], ["━", "right", "Right"]) }, angles.node),
    panel("Symmetry of the last 15 s", { area: "symmetry" }, el("div.stack", symmetries.map(([name, { node }]) => el("div", node, meaning(name.replace("_si_pct", "_s")))))),
    panel("Gait type", { area: "type" }, type),
  );

  return (frame, changed) => {
    cadence.show(frame.figures.cadence_spm);
    speed.show(frame.figures.speed_m_s, 2);
    for (const [name, { show }] of symmetries) show(frame.figures[name]);
    if ("gait_type" in changed) fill(type, gaitType(frame.gait_type));
    angles.show(frame, frame.traces);
  };
}
