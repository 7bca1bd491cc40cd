// Two leg sensors: what the model makes of the walk, and the therapist's own label.
import { ApiError, get } from "../api.js";
import { $, el, fill, toast } from "../dom.js";
import { counted, fixed, words } from "../format.js";
import { onSubmit, setValues } from "../forms.js";
import { offerLabels, storedLabel, withLabelsInWords } from "../gait_labels.js";

export async function showLegs(session, change) {
  if (session.error) return;
  const form = $("#gait-type form");
  setValues(form, { gait_label: words(session.gait_label ?? "") });
  const offered = offerLabels();
  onSubmit(
    form,
    ({ gait_label }) => offered.then(() => change({ gait_label: storedLabel(gait_label, session.gait_label) })),
    () => toast("The label is saved."),
  );
  try {
    fill($("#classification"), verdict(await get(`/sessions/${session.id}/classification`)));
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    fill($("#classification"), el("p.soft", error.message));
  }
}

function verdict({ label, reason, shares, strides, note, warnings, model }) {
  const share = ([name, part]) => [
    el("bdi", words(name)),
    el("progress", { value: part, "aria-label": words(name) }),
    el("span.number", `${fixed(100 * part, 0)}%`),
  ];
  return [
    el("h3", reason ? `Unsure, as ${reason}` : ["Most like: ", el("bdi", words(label))]),
    el(
      "div.shares",
      Object.entries(shares)
        .filter(([, part]) => part > 0)
        .map(share),
    ),
    el(
      "p.soft.small",
      `Shares of ${counted(strides.length, "stride")}, by the model “${model.name}”. `,
      withLabelsInWords([note, ...warnings].join(" ")),
    ),
  ];
}
