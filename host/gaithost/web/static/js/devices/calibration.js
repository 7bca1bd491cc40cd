// A board's calibration, step by step.
import { post } from "../api.js";
import { el, toast } from "../dom.js";
import { words } from "../format.js";
import { onSubmit, option } from "../forms.js";

const number = (label, name, value) =>
  el("label.row", label, el("input.short", { name, value, type: "number", step: "any", required: true }));
const choice = (label, name, options) => el("label.row", label, el("select", { name }, options));

/** For each instrument's actions: what to do first, the button's text, and the fields for its arguments. */
const STEPS = {
  hips: {
    zero: () => ["For each patient: have them stand upright and still.", "Set the zero"],
    angle: () => [
      "Once for each hip: hold its arm at a known flexion.",
      "Set the angle",
      choice("Hip", "hip", [option("left", "Left"), option("right", "Right"), option("both", "Both")]),
      number("Degrees", "deg", 90),
    ],
    tare: () => ["Once, if there is a load cell: leave the harness empty.", "Tare"],
    weight: () => ["Then hang a known weight in the harness.", "Weigh", number("Weight (kg)", "kg", 10)],
  },
  walker: {
    tare: () => ["Let the walker stand alone, with no hand on it.", "Tare"],
    weight: () => [
      "Put a known weight over each leg in turn, or once in the middle.",
      "Weigh",
      choice("Where", "leg", [option("", "In the middle"), [1, 2, 3, 4].map((leg) => option(leg, `Over leg ${leg}`))]),
      number("Weight (kg)", "kg", 10),
    ],
  },
};

export function calibrationSteps(device, onDone) {
  return device.calibrations.map((action) => {
    const [advice, verb, ...fields] = STEPS[device.instrument]?.[action]?.() ?? [words(action), "Calibrate"];
    const form = el("form.stack.tight", el("p", advice), el("div.row", fields, el("button", verb)));
    const send = ({ leg, ...others }) =>
      post(`/devices/${device.id}/calibration`, { action, arguments: { ...others, ...(leg && { leg: +leg }) } });
    onSubmit(form, send, () => {
      toast(`${verb}: done.`);
      return onDone();
    });
    return el("li", form);
  });
}
