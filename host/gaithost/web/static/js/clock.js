// Moments of a recording, which count in seconds from its start, as a therapist reads them.
import { localTime } from "./format.js";

const HOUR_S = 3600;
/** As in reports/charts/clock.py. */
const LONGEST_IN_SECONDS = 1800;
const TICK_STEPS_S = [0.1, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, ...[1, 2, 3, 6, 12, 24, 48, 168].map((hours) => hours * HOUR_S)];
const TICK_WIDTH_PX = 70;
const two = (number) => String(Math.floor(number)).padStart(2, "0");

/** "14:05:09". With no start, which is in seconds since 1970, it is the hours, minutes and seconds that have passed. */
function clockText(start_s, at_s, step_s = 1) {
  const tenths = Math.round(10 * ((start_s ?? 0) + at_s));
  const date = new Date(100 * tenths);
  const minutes = start_s == null ? `${Math.floor(tenths / 10 / HOUR_S)}:${two(date.getUTCMinutes())}` : `${two(date.getHours())}:${two(date.getMinutes())}`;
  return minutes + (step_s < 60 ? `:${two(date.getSeconds())}` : "") + (step_s < 1 ? `.${tenths % 10}` : "");
}

const dayText = (start_s, at_s) => new Date(1000 * (start_s + at_s)).toLocaleDateString(undefined, { day: "numeric", month: "short" });

/**
 * How a session's moments are told and typed: in seconds for a walk, by the time of day for a day at home, and in
 * hours if that day has no date. `slack_s` is how much a field rounds.
 */
export function clockOf({ started_at, duration_s }) {
  const inNumbers = (unit, name, unit_s, decimals) => ({
    text: (at_s) => `${+(at_s / unit_s).toFixed(decimals)}`,
    unit,
    field: (edge) => ({ type: "number", class: "short", step: "any", min: 0, "aria-label": `${edge}, in ${name}` }),
    toField: (at_s) => +(at_s / unit_s).toFixed(decimals),
    fromField: (field) => field.valueAsNumber * unit_s,
    slack_s: unit_s / 10 ** decimals,
  });
  if (duration_s <= LONGEST_IN_SECONDS) return inNumbers(" s", "seconds", 1, 1);
  if (!started_at) return inNumbers(" h", "hours", HOUR_S, 3);
  const start_s = Date.parse(started_at) / 1000;
  const isOneDay = dayText(start_s, 0) === dayText(start_s, duration_s);
  return {
    text: (at_s) => (isOneDay ? "" : `${dayText(start_s, at_s)}, `) + clockText(start_s, at_s),
    unit: "",
    field: (edge) => ({ type: "datetime-local", step: 1, "aria-label": edge }),
    toField: (at_s) => localTime(1000 * Math.round(start_s + at_s), true),
    fromField: (field) => Date.parse(field.value) / 1000 - start_s,
    slack_s: 1,
  };
}

/** Gives plotly's traces and layout for a panel. Those of a long recording get the clock in place of seconds. */
export function onTheClock({ clock_label, clock_start_s: start_s, x_label }, traces, layout) {
  if (!clock_label) return [traces, layout];
  const drawn = () => traces.flatMap(({ x }) => x).filter(Number.isFinite);
  const [from, to] = layout.xaxis.range ?? drawn().reduce(([low, high], x) => [Math.min(low, x), Math.max(high, x)], [Infinity, -Infinity]);
  const step_s = TICK_STEPS_S.find((step) => (to - from) / step <= layout.width / TICK_WIDTH_PX - 1) ?? to - from;
  // Ticks fall on round times of the local clock.
  const shift_s = start_s == null ? 0 : start_s - 60 * new Date(1000 * (start_s + from)).getTimezoneOffset();
  const tickvals = [];
  for (let tick = Math.ceil((from + shift_s) / step_s); tick * step_s - shift_s <= to; tick++) tickvals.push(tick * step_s - shift_s);
  const hasDays = start_s != null && dayText(start_s, from) !== dayText(start_s, to);
  const ticktext = tickvals.map((at_s) => clockText(start_s, at_s, step_s) + (hasDays && x_label ? `<br>${dayText(start_s, at_s)}` : ""));
  const title = { ...layout.xaxis.title, text: x_label && !hasDays ? clock_label : "" };
  const hovering = ({ x, hovertemplate }) =>
    hovertemplate && { customdata: x.map((at_s) => clockText(start_s, at_s)), hovertemplate: hovertemplate.replace("%{x}", "%{customdata}") };
  return [
    traces.map((trace) => ({ ...trace, ...hovering(trace) })),
    { ...layout, xaxis: { ...layout.xaxis, title, tickvals, ticktext, tickangle: 0 } },
  ];
}
