// The latest figures beside healthy volunteers', all on one scale of z-scores.
import { $, el, fill } from "../dom.js";
import { explained } from "../figure_parts.js";
import { day, fixed } from "../format.js";
import { table } from "../tables.js";

const WIDEST_SD = 5;

export function showAmongHealthy(rows) {
  $("#healthy").hidden = !rows.length;
  const columns = [
    ["Figure", ({ label, at, meaning }) => explained(`${label}, ${day(at)}`, meaning)],
    ["Patient", ({ value_text, unit }) => [el("b", value_text), ` ${unit}`], "number"],
    ["Distance from their mean", place],
    ["Healthy volunteers", ({ band, band_text }) => [band_text, el("div.soft.small", `${band.who} (${band.source}, n ${band.n})`)]],
  ];
  fill($("#healthy .rows"), table(columns, rows, { dense: true }));
}

function place({ z_score }) {
  const left = 50 + (50 * Math.max(-WIDEST_SD, Math.min(z_score, WIDEST_SD))) / WIDEST_SD;
  const usual = el("span.usual", { style: `left: ${50 - 50 / WIDEST_SD}%; width: ${100 / WIDEST_SD}%` });
  const bar = el("div.lean", { "aria-hidden": "true" }, usual, el("span.centre"), el("span.mark", { style: `left: ${left}%` }));
  return el("div.stack.tight", bar, el("span.soft.small", `${fixed(Math.abs(z_score), 1)} SD ${z_score < 0 ? "below" : "above"}`));
}
