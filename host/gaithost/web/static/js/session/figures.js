// The headline figures, the full table, and symmetry with both sides beside it.
import { $, el, fill, tag } from "../dom.js";
import { capital, dotted } from "../format.js";
import { page } from "../page.js";
import { table } from "../tables.js";

const FULL_LEAN_PCT = 50;

export const estimateTag = (row) => row.estimated && [" ", tag("estimate")];

/** A bar from the middle towards the larger side, in that side's colour. `share` runs from -1 (left) to 1. */
export function leanBar(share) {
  const width = 50 * Math.min(Math.abs(share), 1);
  const style = `${share < 0 ? "right" : "left"}: 50%; width: ${width}%; background: var(--${share < 0 ? "left" : "right"})`;
  return el("div.lean", { "aria-hidden": "true" }, el("span", { style }), el("span.centre"));
}

export function showFigures(session) {
  const hasSides = session.table.some(({ left, right }) => left || right);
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
    session.table.some(({ remark }) => remark) && ["Remark", (row) => capital(row.remark), "soft.small"],
  ];
  fill($("#headline"), session.figures.map(tile));
  fill($("#figures"), table(columns, session.table, { dense: true }));
  $("#larger-side").hidden = !hasSides;
  $("#symmetry").hidden = !session.symmetry.length;
  fill($("#symmetry > div"), symmetryTable(session));
}

function tile({ figure, sides, more_force_on }) {
  const side = (name) => sides && [el(`b.${name}`, capital(name)), ` ${sides[name]} ${sides.unit}`];
  const lean = more_force_on && ["More force on the ", el(`b.${more_force_on}`, more_force_on)];
  return el(
    "div.card.tile",
    el("h2", figure.label, estimateTag(figure)),
    el("p.value", figure.both, figure.both !== "–" && figure.unit !== "steps" && el("small", figure.unit)),
    el("p.sides", dotted(side("left"), side("right"), lean, capital(figure.remark))),
  );
}

function sideCell({ metrics }, row, side) {
  const [own, other] = [side, side === "left" ? "right" : "left"].map((each) => metrics[`${each}_${row.name}`]?.value);
  const differs = row.left.split(" ±")[0] !== row.right.split(" ±")[0];
  const isLarger = differs && own != null && other != null && own > other;
  return isLarger ? el("span.larger", { style: `--side: var(--${side})` }, row[side]) : row[side];
}

function symmetryTable({ symmetry, metrics }) {
  const side = (name) => [
    el(`span.${name}`, capital(name)),
    ({ sides }) => sides[name] && `${sides[name]} ${sides.unit}`,
    "number",
  ];
  const lean = ({ index }) => {
    const { value } = metrics[index.name];
    return value == null ? el("span.soft.small", capital(index.remark)) : leanBar(value / FULL_LEAN_PCT);
  };
  const columns = [
    ["Figure", ({ index, sides }) => [sides.label, estimateTag(index)]],
    side("left"),
    ["Larger side", lean],
    side("right"),
    ...page.given.symmetry_measures.map((title, column) => [title, ({ measures }) => measures[column], "number"]),
  ];
  return table(columns, symmetry, { dense: true });
}
