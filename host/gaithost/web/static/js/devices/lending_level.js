// The vibration level that a device goes home with. Both lending dialogs have the field.
import { ApiError, get } from "../api.js";
import { $, fill } from "../dom.js";

const form = () => $("#loan-dialog form");

/** Shows the device's level, or nothing for one with no cue. Call it after the dialog has opened. */
export function showLendingLevel(device) {
  const [field, slider, silence] = [".lending-level", "[name=vibration_pct]", "#lend-silent"].map((part) => $(part, form()));
  field.hidden = slider.disabled = device?.instrument !== "ankle";
  slider.value = device?.settings.vibration_pct ?? 0;
  silence.checked = false;
  slider.oninput = () => {
    fill($("span", field), `Vibration: ${slider.value}%`);
    silence.parentElement.hidden = slider.disabled || +slider.value > 0;
  };
  slider.oninput();
}

/** Names the level of the patient's own trial, beside a device that has the last borrower's. */
export async function showTrialLevel(patientId) {
  const trial = patientId ? await get(`/patients/${patientId}/cue-trial`) : null;
  fill($("#trial-level"), trial ? `This patient’s latest cue trial was at ${trial.level_pct}%.` : "A cue trial finds this patient’s level.");
}

/** Lends with `send`, and gives the loan with its level. A silent device needs the therapist's word. */
export async function withLevel({ vibration_pct, ...loan }, send) {
  if (vibration_pct === 0 && !$("#lend-silent").checked) {
    throw new ApiError("", 422, { vibration_pct: "At 0% the patient gets no cue. Raise the level, or tick the box below." });
  }
  return { ...(await send(loan)), vibration_pct };
}
