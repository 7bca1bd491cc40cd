// One test or figure over time: its latest value, its verdicts, and its chart with goal, band and projection.
import { Panel } from "../charts/panel.js";
import { el, tag } from "../dom.js";
import { behindLeaning } from "../figure_parts.js";
import { capital, day, localTime } from "../format.js";
import { changeLine } from "../verdicts.js";

export const SIDE = /^(left|right)_/;
export const DATE_AXIS = { type: "date", tickformat: "%e %b", hoverformat: "%e %b %Y", showgrid: false, nticks: 6, ticklabelstandoff: 5 };
const DAY_MS = 86_400_000;
const LINE_COLOURS = ["accent", "motor", "ink", "muted"];
const SYMBOLS = ["dot", "diamond", "up", "down"];
const MOST_LINES_TOLD = 2;

export const withoutSide = (label) => capital(label.replace(/^(Left|Right) /, ""));
const sideOf = ({ name }) => name.match(SIDE)?.[1];
const legName = (series) => `${capital(sideOf(series))}${series.role ? ` (${series.role})` : ""}`;

/** `group` is one series, or its left and right. */
export function seriesCard(group) {
  const [first] = group;
  const points = group.flatMap((series) => series.points);
  const title = el(
    "h3",
    group.length > 1 ? `${withoutSide(first.label)}, each leg` : first.label,
    points.some(({ basis }) => basis === "estimated") && [" ", tag("estimate")],
    points.some(({ set_by_machine }) => set_by_machine) && [" ", tag("set by the machine", "warn")],
  );
  if (!points.length) return el("div.series", title, el("p.soft", capital(first.note ?? "no dated session has this figure")));
  const told = group.flatMap((series) =>
    series.lines.slice(0, group.length > 1 ? 1 : MOST_LINES_TOLD).map((line) => latest(series, line, group.length > 1)),
  );
  const remarks = [...first.remarks, ...projections(first), capital(first.note ?? "")];
  return el("div.series", el("header", title, el("p.soft.small", first.meaning), told, el("p.soft.small", remarks.join(" ").trim())), chart(group, points).node);
}

function latest(series, { latest: point, since_last, since_baseline }, isOneOfTwo) {
  const isSame = since_last.since === since_baseline.since;
  const changed = (change, what) =>
    changeLine(change, series.unit, what, series.points.find(({ at }) => at === change.since)?.leaning);
  return el(
    "div.latest",
    el(
      point.leaning ? "p.value.in-words" : "p.value",
      el(`span.${isOneOfTwo ? sideOf(series) : ""}`, capital(point.leaning) || point.text),
      !point.leaning && el("small", series.unit, isOneOfTwo && ` · ${legName(series)}`),
    ),
    el("p.soft.small", point.leaning && `${behindLeaning(series.name, point.text)} on `, `${day(point.at)}, ${point.conditions_text}`),
    point.doubt && !since_last.since && el("p.small", tag("in doubt", "warn"), ` ${capital(point.doubt)}.`),
    since_last.since && changed(since_last, point.conditions_text.startsWith("at home") ? "the last day" : "the last visit"),
    since_baseline.since && !isSame && changed(since_baseline, "the baseline"),
  );
}

function projections({ lines }) {
  const reached = lines.filter(({ trend }) => trend?.reaches_goal_on).slice(0, 1);
  return reached.map(
    ({ trend }) =>
      `Projection: at the present rate the goal might be reached around ${day(trend.reaches_goal_on)}. Recovery often slows.`,
  );
}

function chart(group, points) {
  const [{ goal, band, axis_label, lines, chart_range }] = group;
  const trend = group.length === 1 && lines[0].trend;
  const ends = [goal && `${goal.due_on}T12:00`, trend && trend.at.at(-1)].filter(Boolean);
  const times = [...points.map(({ at }) => at), ...ends].map(Date.parse);
  const [from, to] = [Math.min(...times), Math.max(...times)];
  const margin = Math.max(0.04 * (to - from), to - from < 4 * DAY_MS ? 2 * DAY_MS : 0);
  const x = [from - margin, to + margin].map(localTime);
  const ranges = group.map((series) => series.chart_range).filter(Boolean);
  const range = [Math.min(...ranges.map(([low]) => low)), Math.max(...ranges.map(([, high]) => high))];
  const level = (value) => [value, value];
  const layers = [
    chart_range?.[0] < 0 && { kind: "line", x, y: level(0), style: "solid", colour: "muted" },
    band && {
      kind: "band",
      x,
      low: level(band.mean - band.sd),
      high: level(band.mean + band.sd),
      colour: "good",
      label: `Healthy volunteers, ${band.who} (${band.source}, n ${band.n})`,
    },
    trend && { kind: "band", ...trend, x: trend.at.map(localTime), colour: "muted", label: "Trend, with its 95% band" },
    goal && goalLayers(goal, x),
    group.map((series) => series.lines.map((line, index) => lineLayers(series, line, index, group.length > 1))),
  ];
  const click = ({ points: [{ x }] }) => {
    const distance = ({ at }) => Math.abs(new Date(x.length > 10 ? x.replace(" ", "T") : `${x}T00:00`) - new Date(at));
    const [{ session_id }] = points.toSorted((one, other) => distance(one) - distance(other));
    if (session_id) location.assign(`/sessions/${session_id}`);
  };
  const data = { y_label: axis_label, layers: layers.flat(3).filter(Boolean) };
  return new Panel(data, { x: { ...DATE_AXIS, range: x }, y: { range } }, { click });
}

export const goalLayers = ({ target, target_text, due_on }, x) => [
  { kind: "line", x, y: [target, target], style: "dashed", colour: "ink", label: `Goal: ${target_text} by ${day(due_on)}` },
  { kind: "points", x: [`${due_on}T12:00`], y: [target], symbol: "diamond", colour: "ink" },
];

function lineLayers(series, line, index, isOneOfTwo) {
  const own = series.points.filter((point) => point.line === line.label);
  const colour = isOneOfTwo ? sideOf(series) : LINE_COLOURS[index % LINE_COLOURS.length];
  const label = [isOneOfTwo && legName(series), series.lines.length > 1 && line.label].filter(Boolean).join(", ");
  const at = (some) => ({ x: some.map(({ at }) => localTime(at)), y: some.map(({ value }) => value) });
  const [sound, doubtful] = [own.filter(({ doubt }) => !doubt), own.filter(({ doubt }) => doubt)];
  return [
    { ...at(sound), colour, kind: "line", style: "solid" },
    { ...at(sound), colour, kind: "points", symbol: SYMBOLS[index % SYMBOLS.length], label: capital(label) },
    doubtful.length > 0 && { ...at(doubtful), colour: "muted", kind: "points", symbol: "cross", label: "In doubt" },
  ];
}
