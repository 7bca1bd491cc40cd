// Force plates: the session in two parts. It is worked out only once the fold is opened.
import { get, newestOnly } from "../api.js";
import { $, el, fill } from "../dom.js";
import { explained } from "../figure_parts.js";
import { sentence } from "../format.js";
import { onSubmit, setValues } from "../forms.js";
import { table } from "../tables.js";

const overItsSpread = (mean, sd) => [mean, sd && el("div.soft.small", `± ${sd}`)];
let sessionId;
const load = newestOnly(
  () => get(`/sessions/${sessionId}/before-after`),
  ({ headings, rows, note }) => {
    const columns = [
      ["Figure", ({ label, unit, meaning, remark }) => explained(`${label} (${unit})`, `${meaning} ${sentence(remark)}`)],
      ...[...headings, "Change"].map((heading, column) => [heading, ({ texts }) => overItsSpread(...texts[column].split(" ± ")), "number"]),
    ];
    fill($("#parts"), rows.length > 0 && table(columns, rows, { dense: true }), el("p.soft.small", note));
  },
);

export async function showBeforeAfter(session, change) {
  const [fold, form] = [$("#before-after"), $("#before-after form")];
  sessionId = session.id;
  setValues(form, { after_from_cycle: session.options.settings?.after_from_cycle });
  onSubmit(form, ({ after_from_cycle }) => change({ options: { settings: { after_from_cycle: after_from_cycle ?? "" } } }));
  fill($("#parts"));
  fold.ontoggle = () => fold.open && load();
  if (fold.open) await load();
}
