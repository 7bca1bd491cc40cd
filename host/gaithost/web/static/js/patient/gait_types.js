// Two leg sensors: the gait type over time. Nothing is asked for until the fold is opened.
import { get, newestOnly } from "../api.js";
import { $, el, fill } from "../dom.js";
import { counted, day, words } from "../format.js";
import { valuesOf } from "../forms.js";
import { page } from "../page.js";
import { table } from "../tables.js";

const fold = $("#gait-types");
const when = ({ first_at, last_at }) => [...new Set([day(first_at), day(last_at)])].join(" to ");
const COLUMNS = [
  ["When", (period) => el("a.main", { href: `/sessions/${period.session_ids.at(-1)}` }, when(period))],
  ["Walks", ({ session_ids }) => session_ids.length, "number"],
  ["By the model", ({ text, conditions_text }) => [el("bdi", text), el("div.soft.small", conditions_text)]],
  ["Your label", ({ own_label }) => el("bdi", own_label ? words(own_label) : "–")],
];

const load = newestOnly(
  () => get(`/patients/${page.given.patient.id}/gait-types`, valuesOf($("#filters"))),
  ({ periods, waiting, notes }) => {
    if (waiting) {
      fill($("div", fold), el("p.soft", `Looking at the walks: ${counted(waiting, "walk")} to go.`));
      return load();
    }
    const empty = "No gait types yet. Label a session, or train a model under Gait types.";
    fill($("div", fold), table(COLUMNS, periods, { dense: true, empty }), el("p.soft.small", notes.join(" ")));
  },
);
fold.ontoggle = () => fold.open && load();

export async function showGaitTypes(instrument) {
  fold.hidden = instrument !== "legs";
  if (fold.open && !fold.hidden) await load();
}
