// Steps and cued minutes for each day at home.
import { get } from "../api.js";
import { Panel } from "../charts/panel.js";
import { $, fill } from "../dom.js";
import { counted, fixed } from "../format.js";
import { DATE_AXIS } from "./progress.js";

const DAY_MS = 86_400_000;
const FEWEST_DAYS_IN_VIEW = 7;

export async function showDailyUse(patientId) {
  const { days, undated } = await get(`/patients/${patientId}/days`);
  const logged = days.filter(({ steps }) => steps != null);
  $("#days").hidden = !logged.length && !undated;
  $("#export-days").hidden = $("#days [data-saves]").hidden = !logged.length;
  const last = Date.parse(days.at(-1)?.date);
  const range = [
    Math.min(Date.parse(days[0]?.date), last - (FEWEST_DAYS_IN_VIEW - 1) * DAY_MS) - DAY_MS / 2,
    last + DAY_MS / 2,
  ];
  const panel = (title, name, colour) => {
    const layers = [{ kind: "bars", x: days.map(({ date }) => date), y: days.map((each) => each[name]), colour }];
    return new Panel(
      { title, layers },
      { x: { ...DATE_AXIS, range: range.map((edge) => new Date(edge).toISOString()) } },
    ).node;
  };
  const mean = (name) => fixed(logged.reduce((sum, each) => sum + each[name], 0) / logged.length, 0);
  fill(
    $("#days .grid"),
    logged.length > 0 && [panel("Steps (estimate)", "steps", "accent"), panel("Minutes cued", "cued_min", "motor")],
  );
  fill(
    $("#days > p"),
    logged.length > 0 &&
      `On average ${mean("steps")} steps and ${mean("cued_min")} cued minutes a day, over ${counted(logged.length, "day")} with a log. `,
    "Steps are twice the strides of the leg that wore the device. ",
    undated &&
      `${counted(undated.steps, "step")} and ${fixed(undated.cued_min, 0)} cued minutes have no date, as the device did not know the time.`,
  );
}
