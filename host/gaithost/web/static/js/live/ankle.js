import { el, fill } from "../dom.js";
import { key, lamp, meaning, panel, reading, whenChanged } from "./parts.js";
import { rolling } from "./rolling.js";

function drawPulses(pen, x, _, { pulses, status }) {
  for (const [on, off] of pulses) pen.box([x(on), 0], [x(off ?? status.time_s), pen.height], "motor", { alpha: 0.17 });
}

function drawEvents(pen, x, y, { events, trace }) {
  for (const { time_s, event } of events) {
    const index = trace.time_s.findIndex((at) => at >= time_s);
    if (index > 0) pen.event([x(time_s), y(trace.value[index])], event, 7, "ink");
  }
}

export function ankleView(root) {
  const [steps, motor] = [reading("steps"), lamp("motor")];
  const motorWord = el("p.reading");
  const signal = rolling("The shank's turn rate", { unit: "°/s", least: [-150, 250], behind: drawPulses, over: drawEvents });
  const signs = key(["●", "ink", "Mid-swing"], ["▼", "ink", "Heel strike"], ["▲", "ink", "Toe off"], ["█", "motor", "Motor"]);
  fill(
    root,
    el("div.tiles-row", panel("Steps", {}, steps.node, meaning("steps")), panel("Motor", {}, el("div.abreast.motor", motor.node, motorWord))),
    panel("Shank turn rate", { beside: signs }, signal.node),
  );

  const showMotor = whenChanged((on) => fill(motorWord, on ? "On" : "Off"));

  return (frame) => {
    const { figures } = frame;
    steps.show(figures.steps);
    motor.show(figures.motor_on);
    showMotor(figures.motor_on);
    signal.show(frame, { [figures.leg ?? "accent"]: frame.trace });
  };
}
