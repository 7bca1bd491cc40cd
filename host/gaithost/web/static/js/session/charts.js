// A session's charts, with zooming, event labels, and the choice of what is analysed.
import { get, patch, save } from "../api.js";
import { Panel, redrawPanels } from "../charts/panel.js";
import { Timeline } from "../charts/timeline.js";
import { $, $$, button, el, fill } from "../dom.js";
import { page } from "../page.js";
import { leftOut, selectionTools } from "./selection.js";

/** Gives the timeline of the whole recording, if there is one. */
export async function showCharts(session, change) {
  const charts = session.error ? [] : await get(`/sessions/${session.id}/charts`);
  const main = charts.find(({ timeline }) => timeline);
  const isNeededFirst = (chart) => chart === main || chart === charts[0] || chart.name === "gaitogram";
  const folded = charts.filter((chart) => !isNeededFirst(chart));
  const singles = folded.filter(({ timeline, panels }) => !timeline && panels.length === 1);
  let mainTimeline;
  const card = (chart) => {
    const path = `/sessions/${session.id}/charts/${chart.name}`;
    const whole = chart === main ? { whole: [0, session.duration_s], overlay: leftOut(session) } : {};
    const timeline = chart.timeline ? new Timeline(chart, path, whole) : null;
    if (chart === main) mainTimeline = timeline;
    const tools = [
      chart.panels.some(({ layers }) => layers.some(({ is_event }) => is_event)) && eventSwitch(),
      timeline && zoomButtons(timeline),
      button("PNG", () => save(`${path}/image.png`, timeline?.query), "quiet.small"),
    ];
    return el(
      `section.card.stack.${singles.length % 2 === 0 && singles.includes(chart) ? "half" : ""}`,
      { "data-chart": chart.name },
      el("div.heading", el("h2", chart.title), el("div.row", tools)),
      timeline?.node ??
        el(
          "div.grid.panels",
          chart.panels.map((panel) => new Panel(panel).node),
        ),
      chart === main && selectionTools(timeline, session, change),
    );
  };
  fill($("#charts"), charts.filter(isNeededFirst).map(card));
  fill($("#more-charts > div"), folded.map(card));
  $("#more-charts").hidden = !folded.length;
  return mainTimeline;
}

function zoomButtons(timeline) {
  const tool = (sign, name, onclick) =>
    el("button.small", { type: "button", "aria-label": name, title: name, onclick }, sign);
  return [
    tool("‹", "Earlier", () => timeline.pan(-0.5)),
    tool("−", "Zoom out", () => timeline.zoom(0.5)),
    tool("+", "Zoom in", () => timeline.zoom(2)),
    tool("›", "Later", () => timeline.pan(0.5)),
    tool("All", "Show all", () => timeline.show(timeline.whole)),
  ];
}

function eventSwitch() {
  const onchange = ({ target: { checked } }) => {
    page.preferences.event_labels = checked;
    for (const box of $$("input.events")) box.checked = checked;
    redrawPanels();
    return patch("/me/preferences", { event_labels: checked });
  };
  const box = el("input.events", { type: "checkbox", checked: page.preferences.event_labels, onchange });
  return el("label.check.small.soft", box, "Event labels");
}
