import { button, el, fill, toast } from "../dom.js";
import { key, meaning, meter, panel, reading } from "./parts.js";
import { rolling } from "./rolling.js";

export function hipsView(root, send, { is_playback }) {
  const [steps, cadence, support] = [reading("steps"), reading("cadence_spm", "/min"), reading("weight_support_pct", "%")];
  const [left, right] = ["left", "right"].map((side) => reading(`${side}_range_of_motion_deg`, side, `${side}.degrees`));
  const supportBar = meter("Weight support");
  const angles = rolling("Both hip angles", { unit: "°", least: [-15, 25] });
  const zero = button("Zero while upright", async () => {
    await send("zero");
    toast("Upright is now zero for both hips.");
  });
  const beside = el("div.abreast.level", key(["━", "left", "Left"], ["━", "right", "Right"]), !is_playback && zero);
  fill(
    root,
    el(
      "div.tiles-row",
      panel("Range of motion", { classes: "broad" }, el("div.abreast", left.node, right.node), meaning("range_of_motion_deg")),
      panel("Steps", {}, steps.node, meaning("steps")),
      panel("Cadence", {}, cadence.node, meaning("cadence_spm")),
      panel("Weight support", {}, support.node, supportBar.node, meaning("weight_support_pct")),
    ),
    panel("Hip flexion", { beside }, angles.node),
  );

  return (frame) => {
    const { figures } = frame;
    steps.show(figures.steps);
    cadence.show(figures.cadence_spm);
    left.show(figures.left_range_of_motion_deg);
    right.show(figures.right_range_of_motion_deg);
    // With no body weight known, the harness's load is still worth seeing.
    if (figures.weight_support_pct == null && figures.support_kg != null) support.show(figures.support_kg, 0, "kg");
    else support.show(figures.weight_support_pct);
    supportBar.show(figures.weight_support_pct);
    zero.classList.toggle("primary", !figures.is_zeroed);
    angles.show(frame, frame.traces);
  };
}
