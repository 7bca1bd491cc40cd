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
  const { days, logged_days, mean, undated, simulated, goal } = await get(`/patients/${patientId}/days`);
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
    const [x, y] = [days.map(({ date }) => date), days.map((each) => each[name])];
    const layers = [{ kind: "bars", x, y, colour, width: BAR_SHARE * DAY_MS }];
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
    mean &&
      `On average ${counted(mean.steps, "step")} and ${fixed(mean.cued_min, 0)} cued minutes a day, over ${counted(logged_days, "day")} with a log. `,
    "Steps are twice the strides of the leg that wore the device. ",
    undated &&
      `${counted(undated.steps, "step")} and ${fixed(undated.cued_min, 0)} cued minutes have no date, as the device did not know the time.`,
  );
}
