// The fields for a board's own settings, made from the rules that the board gives.
import { el } from "../dom.js";
import { settingLabel, words } from "../format.js";
import { field, option } from "../forms.js";

const WORDING = {
  leg: ["Worn on this leg"],
  injured: ["Injured side"],
  weight_kg: ["Patient’s weight (kg)", "0 means not known."],
  frame_kg: ["Frame weight (kg)"],
  buzz: ["Vibrate at a bad step"],
  alarm: ["Vibrate near tipping or at an overload", "Three pulses. It cannot foresee every fall."],
  radio: ["Bluetooth", "“On demand” spares the battery: the device then has to be woken before it can be reached."],
  samples: ["Keep the raw signal", "“In use” keeps it whenever the walker is used, and “On request” only for a recorded walk."],
  tared: ["Zero is set", "1 for yes, 0 for no."],
};
const UNITS = { n: "newton", deg: "degree", kg: "kilogram" };

/** `leg1_per_n` is "Leg 1: counts for one newton". */
function calibrationLabel(name) {
  const [part, what, unit] = name.split("_");
  const where = words(part).replace(/\d/, " $&").replace(/Left|Right/, "$& hip");
  return `${where}: ${what === "per" ? `counts for one ${UNITS[unit]}` : "count at zero"}`;
}

export const isCalibrationValue = ({ name }) => /^tared$|^leg\d_|_zero$|_per_/.test(name);
export const hasMotor = (instrument) => instrument !== "hips";

export function ruleField({ name, choices, low, high }, value) {
  if (name === "vibration_pct") {
    const label = el("span", `Vibration: ${value}%`);
    const oninput = ({ target }) => (label.textContent = `Vibration: ${target.value}%`);
    return el("label.field", label, el("input", { name, type: "range", min: low, max: high, oninput }));
  }
  const [label, help] = WORDING[name] ?? [(isCalibrationValue({ name }) ? calibrationLabel : settingLabel)(name)];
  const control = choices.length
    ? el(
        "select",
        { name },
        choices.map((each) => option(each, words(String(each)))),
      )
    : el("input", { name, type: "number", step: "any", min: low, max: high, required: true });
  return field(label, control, help);
}
