// The layers of reports/charts/model.py as plotly traces. Data lies on y2, above the shading on y.
import { colour } from "../page.js";

const SYMBOLS = { dot: "circle", down: "triangle-down", up: "triangle-up", cross: "x", diamond: "diamond" };
const LINES = {
  solid: { width: 1.4 },
  faint: { width: 1 },
  bold: { width: 2.6 },
  dashed: { width: 1.3, dash: "dash" },
};
const SIGNS = { dot: "●", down: "▼", up: "▲", cross: "✖", diamond: "◆", dashed: "╍", line: "━" };
const STRIP_HEIGHT = 0.035;

function tinted(name, alpha) {
  const [red, green, blue] = colour(name)
    .match(/[0-9a-f]{2}/gi)
    .map((pair) => parseInt(pair, 16));
  return `rgba(${red},${green},${blue},${alpha})`;
}

const area = (x, y, fillcolor) => ({
  x,
  y,
  fillcolor,
  mode: "lines",
  fill: "toself",
  line: { width: 0 },
  hoverinfo: "skip",
});

/** One closed outline for each stretch in which both edges are known. */
function bandOutline({ x, low, high }) {
  const stretches = [[]];
  x.forEach((at, row) => ([at, low[row], high[row]].includes(null) ? stretches.push([]) : stretches.at(-1).push(row)));
  const around = (out, back) =>
    stretches.flatMap((rows) => [...rows.map((row) => out[row]), ...rows.map((row) => back[row]).reverse(), null]);
  return [around(x, x), around(high, low)];
}

const KINDS = {
  line: ({ x, y, style, colour: name }) => ({
    x,
    y,
    mode: "lines",
    line: { color: tinted(name, style === "faint" ? 0.35 : 1), ...LINES[style] },
    ...(["faint", "dashed"].includes(style) && { hoverinfo: "skip", hovertemplate: undefined }),
  }),
  points: ({ x, y, symbol, colour: name }) => ({
    x,
    y,
    mode: "markers",
    marker: { color: colour(name), symbol: SYMBOLS[symbol], size: x.length < 200 ? 8 : 4 },
  }),
  bars: ({ x, y, width, colour: name }) => ({ x, y, width, type: "bar", marker: { color: colour(name) } }),
  band: (layer) => ({ ...area(...bandOutline(layer), tinted(layer.colour, 0.2)), hovertemplate: undefined }),
  shading({ spans, strip, colour: name }) {
    const top = strip ? STRIP_HEIGHT : 1;
    const x = spans.flatMap(([start, end]) => [start, start, end, end, null]);
    const y = spans.flatMap(() => [0, top, top, 0, null]);
    return { ...area(x, y, tinted(name, strip ? 0.85 : 0.16)), yaxis: "y", hovertemplate: undefined };
  },
};

export function traceOf(layer) {
  const hovertemplate = `%{x}: %{y}${layer.label ? " · %{meta}" : ""}<extra></extra>`;
  return { type: "scatter", yaxis: "y2", meta: layer.label, hovertemplate, ...KINDS[layer.kind](layer) };
}

/** How a layer looks in a legend. */
export function keyOf({ kind, symbol, style, strip, colour: name }) {
  const isPale = kind === "band" || (kind === "shading" && !strip);
  return { sign: SIGNS[symbol] ?? SIGNS[style] ?? SIGNS[kind] ?? "■", colour: tinted(name, isPale ? 0.35 : 1) };
}
