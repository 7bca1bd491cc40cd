// The cue's controls, wherever a board has a motor: on and off, the level, finding it, and a trial.
import { $, button, el, fill } from "../dom.js";
import { findLevel } from "./find_level.js";
import { reading, whenChanged } from "./parts.js";
import { trialView } from "./trial.js";

export function cueView(root, send) {
  let cue;
  const level = reading("vibration_pct", "%");
  const slider = el("input", { type: "range", min: 0, max: 100, step: 5, "aria-label": "Vibration level" });
  const [on, off] = [true, false].map((isOn) => button(isOn ? "Cue on" : "Cue off", () => send("cue", { on: isOn })));
  const keep = button("Keep this level", () => send("kept-level", { vibration_pct: cue.chosen_pct }), "small");
  const lasting = el("span.soft.small");
  const find = button("Find the level", async () => {
    const found = await findLevel((percent) => send("buzz", { vibration_pct: percent }));
    if (found) await send("vibration", { vibration_pct: found });
  });
  const start = button("Start cue trial", () => send("trial", {}), "primary");
  const controls = el(
    "div.cue-controls",
    el("div.row", on, off),
    el("div.abreast.level", level.node, slider),
    el("div.row", find, start),
  );
  const trial = el("div.stack.tight");
  const title = el("h2");
  const header = el("header", title, el("div.row", lasting, keep));
  fill(root, header, controls, trial);

  const setSlider = (percent) => level.show((slider.value = percent));
  const followBoard = whenChanged(setSlider);
  const showTrial = trialView(trial, send);
  slider.oninput = () => level.show(+slider.value);
  slider.onchange = () =>
    send("vibration", { vibration_pct: +slider.value }).catch((error) => {
      setSlider(cue.level_pct);
      throw error;
    });

  return (given) => {
    cue = given;
    root.hidden = !cue;
    if (!cue) return;
    const { level_pct, chosen_pct, kept_pct, leg } = cue;
    fill(title, cue.trial ? `Cue trial at ${chosen_pct}%` : "Vibration", leg && `, on the ${leg} leg`);
    followBoard(level_pct);
    on.ariaPressed = String(level_pct > 0);
    off.ariaPressed = String(level_pct === 0);
    keep.hidden = chosen_pct === kept_pct || chosen_pct === 0;
    fill(keep, `Keep ${chosen_pct}%`);
    fill(lasting, `After this view the device is at ${kept_pct}%.`);
    controls.hidden = Boolean(cue.trial);
    trial.hidden = !cue.trial;
    if (cue.trial) showTrial(cue.trial, () => $("#stop").click());
  };
}
