// A patient's figures session by session, with the published sizes of a change in speed that matters.
import { get, newestOnly, save } from "../api.js";
import { Panel } from "../charts/panel.js";
import { $, el, fill, tag } from "../dom.js";
import { capital, day, dotted, localTime, titleOf } from "../format.js";
import { option } from "../forms.js";
import { page } from "../page.js";
import { changeTag } from "../session/figures.js";

const path = `/patients/${page.given.patient.id}`;
const SIDE = /^(left|right)_/;
const DAY_MS = 86_400_000;
export const DATE_AXIS = { type: "date", tickformat: "%e %b", hoverformat: "%e %b %Y", showgrid: false, nticks: 6 };

/** Shows the instrument and figures asked for, or else the usual ones, and then tells `onShown`. */
export function progressView(onShown) {
  const load = newestOnly(
    (asked) => get(`${path}/progress`, asked),
    (progress) => {
      const { instrument, instruments, series, metrics } = progress;
      const names = series.map(({ name }) => name);
      $("#progress").hidden = !instrument;
      $("#simulated").hidden = !progress.simulated;
      fill(
        $("#instrument"),
        instruments.map((name) => option(name, titleOf(name), { selected: name === instrument })),
      );
      $("#instrument").hidden = instruments.length < 2;
      const others = metrics.filter(
        (name) =>
          !names.includes(name) && !(name.startsWith("right_") && metrics.includes(name.replace(SIDE, "left_"))),
      );
      fill(
        $("#metric"),
        option("", "Add a figure"),
        others.map((name) => option(name, choiceText(progress, name))),
      );
      fill($("#series"), [...Map.groupBy(series, ({ name }) => name.replace(SIDE, "side_")).values()].map(card));
      $("#thresholds").hidden = !series.some(({ thresholds }) => thresholds.length);
      $("#instrument").onchange = ({ target }) => load({ instrument: target.value });
      $("#metric").onchange = ({ target: { value } }) => {
        const added = [value, value.replace(SIDE, "right_")].filter((name) => metrics.includes(name));
        return load({ instrument, metric: [...new Set([...names, ...added])] });
      };
      $("#progress-png").onclick = () => save(`${path}/charts/progress/image.png`, { instrument });
      $("#report").hidden = $("#progress-png").hidden = !series.some(({ points }) => points.length);
      $("#report").onclick = () => save(`${path}/report.pdf`, { instrument, metric: names });
      return onShown(progress);
    },
  );
  return load;
}

function choiceText({ metrics, metric_labels }, name) {
  const isPair = name.startsWith("left_") && metrics.includes(name.replace(SIDE, "right_"));
  return isPair ? `${withoutSide(metric_labels[name])}, left and right` : metric_labels[name];
}

const withoutSide = (label) => capital(label.replace(/^(Left|Right) /, ""));
const colourOf = ({ name }) => name.match(SIDE)?.[1] ?? "accent";

/** One figure, or its left and right together. */
function card(group) {
  const [first] = group;
  const points = group.flatMap((series) => series.points);
  const title = el(
    "h3",
    group.length > 1 ? `${withoutSide(first.label)}, left and right` : first.label,
    points.some(({ basis }) => basis === "estimated") && [" ", tag("estimate")],
    points.some(({ set_by_machine }) => set_by_machine) && [" ", tag("set by the machine", "warn")],
  );
  if (!points.length)
    return el("div.series", title, el("p.soft", capital(first.note ?? "no dated session has this figure")));
  const latest = (series) =>
    el(`span.${group.length > 1 ? colourOf(series) : ""}`, series.points.at(-1)?.text ?? "–");
  const value = el("p.value", dotted(...group.map(latest)), el("small", first.unit));
  return el(
    "div.series",
    el("header", title, value, el("p.soft.small", changeText(group))),
    chart(group, points).node,
    el("p.soft.small", capital(first.note ?? "")),
  );
}

function changeText(group) {
  const [{ change, points, unit }] = group;
  if (change == null) return points.length > 1 ? "" : "One session so far";
  const since = day(points.find(({ set_by_machine }) => !set_by_machine).at);
  const changes = group.map((series) => series.change_text || "–").join(" and ");
  return [`${changes} ${unit === "%" ? "points" : unit} since ${since} `, changeTag(group[0])];
}

function chart(group, points) {
  const times = points.map(({ at }) => Date.parse(at));
  const [from, to] = [Math.min(...times), Math.max(...times)];
  const margin = Math.max(0.04 * (to - from), to - from < 4 * DAY_MS ? 2 * DAY_MS : 0);
  const range = [from - margin, to + margin].map(localTime);
  const drawn = group.flatMap((series) => {
    const line = {
      x: series.points.map(({ at }) => localTime(at)),
      y: series.points.map(({ value }) => value),
      colour: colourOf(series),
    };
    const label = group.length > 1 ? capital(line.colour) : "";
    return [
      { ...line, kind: "line", style: "solid" },
      { ...line, kind: "points", symbol: "dot", label },
    ];
  });
  const click = ({ points: [{ x }] }) => {
    const distance = ({ at }) => Math.abs(new Date(x.length > 10 ? x.replace(" ", "T") : `${x}T00:00`) - new Date(at));
    location.assign(`/sessions/${points.toSorted((one, other) => distance(one) - distance(other))[0].session_id}`);
  };
  const data = { y_label: group[0].unit, layers: [...thresholdLayers(group[0], range), ...drawn] };
  return new Panel(data, { x: { ...DATE_AXIS, range } }, { click });
}

function thresholdLayers({ thresholds, baseline, points }, x) {
  if (!thresholds.length) return [];
  const [meaningful, substantial] = thresholds.map(({ change }) => change);
  const level = (change) => [baseline + change, baseline + change];
  const line = (change) => ({
    kind: "line",
    x,
    y: level(change),
    style: "dashed",
    colour: "muted",
    label: "Substantial change",
  });
  return [
    {
      kind: "band",
      x,
      low: level(-meaningful),
      high: level(meaningful),
      colour: "muted",
      label: "Less than meaningful",
    },
    line(substantial),
    ...(points.some(({ value }) => value < baseline - meaningful) ? [line(-substantial)] : []),
  ];
}
