// Steps and cued minutes for each day at home.
import { get } from "../api.js";
import { Panel } from "../charts/panel.js";
import { $, fill } from "../dom.js";
import { counted, fixed } from "../format.js";
import { DATE_AXIS, goalLayers } from "./series_card.js";

const DAY_MS = 86_400_000;
const BAR_SHARE = 0.8;
const FARTHEST_GOAL_DAYS = 14;
const FEWEST_DAYS_IN_VIEW = 7;

export async function showDailyUse(patientId) {
  const { days, mean, mean_text, undated, simulated, goal } = await get(`/patients/${patientId}/days`);
  $("#days").hidden = !mean && !undated;
  $("#days .tag").hidden = !simulated;
  $("#export-days").hidden = $("#days [data-saves]").hidden = !mean;
  const last = Date.parse(days.at(-1)?.date);
  const due = goal ? Math.min(Date.parse(goal.due_on) + DAY_MS, last + FARTHEST_GOAL_DAYS * DAY_MS) : last;
  const range = [
    Math.min(Date.parse(days[0]?.date), last - (FEWEST_DAYS_IN_VIEW - 1) * DAY_MS) - DAY_MS / 2,
    Math.max(last, due) + DAY_MS / 2,
  ];
  const hasLevels = days.some(({ cue_pct }) => cue_pct != null);
  const panel = (title, name, colour) => {
    const bars = (chosen, style) => ({
      kind: "bars",
      x: chosen.map(({ date }) => date),
      y: chosen.map((each) => each[name]),
      width: BAR_SHARE * DAY_MS,
      ...style,
    });
    const partial = days.filter(({ is_partial }) => is_partial && name !== "cue_pct");
    const layers = [bars(days.filter((each) => !partial.includes(each)), { colour })];
    if (partial.length) layers.push(bars(partial, { colour: "muted", label: "Partly logged day" }));
    const edges = range.map((edge) => new Date(edge).toISOString());
    if (goal && name === "steps") layers.push(...goalLayers(goal, edges));
    return new Panel(
      { title, layers, y_range: name === "cue_pct" && [0, 100] },
      { x: { ...DATE_AXIS, range: edges } },
    ).node;
  };
  fill(
    $("#days .grid"),
    mean && [panel("Steps (estimate)", "steps", "accent"), panel("Minutes cued", "cued_min", "motor"), hasLevels && panel("Vibration level (%)", "cue_pct", "motor")],
  );
  fill(
    $("#days > p"),
    mean && `${mean_text} `,
    "Steps are twice the strides of the leg that wore the device. ",
    undated &&
      `${counted(undated.steps, "step")} and ${fixed(undated.cued_min, 0)} cued minutes have no date, as the device did not know the time.`,
  );
}
