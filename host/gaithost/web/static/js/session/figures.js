// The headline figures, the two legs against each other, and the full table.
import { $, el, fill } from "../dom.js";
import { behindLeaning, estimateTag, explained, leading } from "../figure_parts.js";
import { capital, dotted, sentence } from "../format.js";
import { page } from "../page.js";
import { table } from "../tables.js";

const FULL_LEAN_PCT = 50;

/** A bar from the middle towards the larger side, in that side's colour. `share` runs from -1 (left) to 1. */
export function leanBar(share) {
  const width = 50 * Math.min(Math.abs(share), 1);
  const style = `${share < 0 ? "right" : "left"}: 50%; width: ${width}%; background: var(--${share < 0 ? "left" : "right"})`;
  return el("div.lean", { "aria-hidden": "true" }, el("span", { style }), el("span.centre"));
}

export function showFigures(session) {
  const sidesOf = ({ name }) => session.figures.find(({ figure }) => figure.name === name)?.sides;
  const tiles = leading(session).map((figure) => tile(figure, sidesOf(figure)));
  fill($("#headline"), session.no_figures ? el("p.card", el("b", session.no_figures)) : tiles);
  showTable(session);
  showSymmetry(session);
}

function tile(figure, sides) {
  const side = (name) => sides && el("span.whole-words", el(`b.${name}`, capital(name)), ` ${sides[name]} ${sides.unit}`);
  const number = [figure.both, figure.is_known && figure.unit !== "steps" && el("small", figure.unit)];
  return el(
    "div.card.tile",
    el("h2", figure.label, estimateTag(figure)),
    figure.leaning ? el("p.value.in-words", capital(figure.leaning)) : el("p.value", number),
    el("p.small", dotted(figure.leaning && behindLeaning(figure.name, figure.both), side("left"), side("right"), capital(figure.remark))),
    el("p.sides", figure.meaning),
  );
}

function showTable(session) {
  const isSpeed = ({ name }) => name === "speed_m_s";
  const rows = session.table.filter(({ is_known }) => is_known).sort((one, other) => isSpeed(other) - isSpeed(one));
  const hasSides = rows.some(({ left, right }) => left || right);
  const sides = ["left", "right"].map((side) => [
    legHeading(session, side),
    (row) => sideCell(session, row, side),
    "number",
  ]);
  const remarks = ({ leaning, remark }) => [leaning, remark].filter(Boolean).map(sentence).join(" ");
  const columns = [
    ["Figure", (row) => explained([row.label, estimateTag(row)], row.meaning)],
    [hasSides ? "Both" : "Value", (row) => row.both, "number"],
    ...(hasSides ? sides : []),
    ["Unit", (row) => row.unit, "soft"],
    rows.some(remarks) && ["Remark", remarks, "small"],
  ];
  const unknown = session.no_figures ? [] : session.unknown.map((line) => el("p.soft.small", line));
  fill($("#figures"), table(columns, rows, { dense: true, empty: "There are none." }), unknown);
  $("#larger-side").hidden = !hasSides;
}

function legHeading({ options_used: { injured } }, side) {
  return el(`span.${side}`, capital(side), injured && (side === injured ? " (injured)" : " (healthy)"));
}

function sideCell({ metrics }, row, side) {
  const [own, other] = [side, side === "left" ? "right" : "left"].map((each) => metrics[`${each}_${row.name}`]?.value);
  const differs = row.left.split(" ±")[0] !== row.right.split(" ±")[0];
  const isLarger = differs && own != null && other != null && own > other;
  return isLarger ? el("span.larger", { style: `--side: var(--${side})` }, row[side]) : row[side];
}

function showSymmetry(session) {
  const rows = session.symmetry.filter(({ index }) => index.is_known);
  const side = (name) => [legHeading(session, name), ({ sides }) => sides[name] && `${sides[name]} ${sides.unit}`, "number"];
  const lean = ({ index }) => [capital(index.leaning), index.remark && el("div.soft.small", capital(index.remark))];
  const inWords = [
    ["Figure", ({ index, sides }) => explained([sides.label, estimateTag(index)], sides.meaning)],
    ["Which leg", lean],
    side("left"),
    ["", ({ index }) => leanBar(session.metrics[index.name].value / FULL_LEAN_PCT)],
    side("right"),
  ];
  const inNumbers = [
    ["Figure", ({ sides }) => sides.label],
    ...page.given.symmetry_measures.map((title, column) => [title, ({ measures }) => measures[column], "number"]),
  ];
  $("#symmetry").hidden = $("#symmetry-measures").hidden = !rows.length;
  fill($("#symmetry > div"), table(inWords, rows, { dense: true }));
  fill($("#symmetry-measures > div"), table(inNumbers, rows, { dense: true }));
}
