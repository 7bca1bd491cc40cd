// Steps and cued minutes for each day at home.
import { get } from "../api.js";
import { Panel } from "../charts/panel.js";
import { $, fill } from "../dom.js";
import { counted, fixed } from "../format.js";
import { DATE_AXIS } from "./progress.js";

const DAY_MS = 86_400_000;
const BAR_SHARE = 0.8;
const FEWEST_DAYS_IN_VIEW = 7;

export async function showDailyUse(patientId) {
  const { days, logged_days, mean, undated, simulated } = await get(`/patients/${patientId}/days`);
  $("#days").hidden = !mean && !undated;
  $("#days .tag").hidden = !simulated;
  $("#export-days").hidden = $("#days [data-saves]").hidden = !mean;
  const last = Date.parse(days.at(-1)?.date);
  const range = [
    Math.min(Date.parse(days[0]?.date), last - (FEWEST_DAYS_IN_VIEW - 1) * DAY_MS) - DAY_MS / 2,
    last + DAY_MS / 2,
  ];
  const panel = (title, name, colour) => {
    const [x, y] = [days.map(({ date }) => date), days.map((each) => each[name])];
    const layers = [{ kind: "bars", x, y, colour, width: BAR_SHARE * DAY_MS }];
    return new Panel(
      { title, layers },
      { x: { ...DATE_AXIS, range: range.map((edge) => new Date(edge).toISOString()) } },
    ).node;
  };
  fill(
    $("#days .grid"),
    mean && [panel("Steps (estimate)", "steps", "accent"), panel("Minutes cued", "cued_min", "motor")],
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
