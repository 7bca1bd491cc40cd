// The headline figures, the full table, and symmetry with both sides beside it.
import { $, el, fill, tag } from "../dom.js";
import { capital, dotted } from "../format.js";
import { page } from "../page.js";
import { table } from "../tables.js";

const SYMMETRY = /_(si|sa|ga|sr)_pct$/;
const FULL_LEAN_PCT = 50;

export const estimateTag = (row) => row.estimated && [" ", tag("estimate")];

/** The published size of a change in speed. No other figure is judged. */
export function changeTag({ change_size, change }) {
  if (!change_size) return null;
  if (change_size === "small") return tag("less than meaningful");
  return change > 0 ? tag(`${change_size} gain`, "good") : tag(`${change_size} loss`, "bad");
}

/** A bar from the middle towards the larger side, in that side's colour. `share` runs from -1 (left) to 1. */
export function leanBar(share) {
  const width = 50 * Math.min(Math.abs(share), 1);
  const style = `${share < 0 ? "right" : "left"}: 50%; width: ${width}%; background: var(--${share < 0 ? "left" : "right"})`;
  return el("div.lean", { "aria-hidden": "true" }, el("span", { style }), el("span.centre"));
}

export function showFigures(session) {
  const symmetries = session.table.filter(({ name }) => name.endsWith("_si_pct"));
  const plain = session.table.filter(({ name }) => !SYMMETRY.test(name));
  const hasSides = plain.some(({ left, right }) => left || right);
  const sides = ["left", "right"].map((side) => [
    el(`span.${side}`, capital(side)),
    (row) => sideCell(session, row, side),
    "number",
  ]);
  const columns = [
    ["Figure", (row) => [row.label, estimateTag(row)]],
    [hasSides ? "Both" : "Value", (row) => row.both, "number"],
    ...(hasSides ? sides : []),
    ["Unit", (row) => row.unit, "soft"],
    plain.some(({ remark }) => remark) && ["Remark", (row) => capital(row.remark), "soft.small"],
  ];
  fill(
    $("#headline"),
    session.headline.map((row) => tile(session, row)),
  );
  fill($("#figures"), table(columns, plain, { dense: true }));
  $("#larger-side").hidden = !hasSides;
  $("#symmetry").hidden = !symmetries.length;
  fill($("#symmetry > div"), symmetryTable(session, symmetries));
}

/** The row with the left and right values that a figure comes from. */
function sidesOf(session, { name }) {
  const stem = name.replace(SYMMETRY, "_");
  return session.table.find((row) => row.left && row.right && row.name.startsWith(stem));
}

function tile(session, row) {
  const sides = sidesOf(session, row);
  const side = (name) => [el(`b.${name}`, capital(name)), ` ${sides[name].split(" ±")[0]} ${sides.unit}`];
  return el(
    "div.card.tile",
    el("h2", row.label, estimateTag(row)),
    el("p.value", row.both, row.both !== "–" && row.unit !== "steps" && el("small", row.unit)),
    el("p.sides", dotted(sides && side("left"), sides && side("right"), leaning(session, row), capital(row.remark))),
  );
}

function leaning({ metrics }, { name }) {
  const { value } = metrics[name];
  const side = value < 0 ? "left" : "right";
  return name === "force_difference_pct" && value && ["More force on the ", el(`b.${side}`, side)];
}

function sideCell({ metrics }, row, side) {
  const [own, other] = [side, side === "left" ? "right" : "left"].map((each) => metrics[`${each}_${row.name}`]?.value);
  const differs = row.left.split(" ±")[0] !== row.right.split(" ±")[0];
  const isLarger = differs && own != null && other != null && Math.abs(own) > Math.abs(other);
  return isLarger ? el("span.larger", { style: `--side: var(--${side})` }, row[side]) : row[side];
}

function symmetryTable(session, rows) {
  const measure = (row, kind) => session.table.find(({ name }) => name === row.name.replace(SYMMETRY, `_${kind}_pct`));
  const side = (name) => (row) => {
    const sides = sidesOf(session, row);
    return sides && `${sides[name].split(" ±")[0]} ${sides.unit}`;
  };
  const lean = (row) => {
    const { value } = session.metrics[row.name];
    return value == null ? el("span.soft.small", capital(row.remark)) : leanBar(value / FULL_LEAN_PCT);
  };
  const columns = [
    ["Figure", (row) => [sidesOf(session, row)?.label ?? row.label, estimateTag(row)]],
    [el("span.left", "Left"), side("left"), "number"],
    ["Larger side", lean],
    [el("span.right", "Right"), side("right"), "number"],
    ...Object.entries(page.given.symmetry_measures).map(([kind, title]) => [
      title,
      (row) => measure(row, kind)?.both,
      "number",
    ]),
  ];
  return table(columns, rows, { dense: true });
}
