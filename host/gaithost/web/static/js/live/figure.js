// A walking figure that keeps step with the cycle. Its joints follow a usual gait, not the patient's own.
import { picture } from "./canvas.js";

// Degrees at each tenth of a leg's cycle, from its heel strike.
const HIP_FLEXION = [26, 22, 12, 2, -7, -14, -6, 14, 27, 30];
const KNEE_FLEXION = [3, 16, 15, 8, 5, 12, 38, 62, 48, 14];
const TOES_UP = [18, 0, 0, 0, -4, -18, -52, -40, -12, 8];
// Shares of the body's height.
const [THIGH, SHANK, FOOT, TRUNK, UPPER_ARM, FOREARM, HALF_HIPS, HALF_SHOULDERS] = [0.245, 0.246, 0.11, 0.29, 0.17, 0.17, 0.055, 0.1];
const FLOOR = 0.42;
const TURN_PER_PX = 0.012;
const KEY_TURNS = { ArrowLeft: [-15, 0], ArrowRight: [15, 0], ArrowUp: [0, -15], ArrowDown: [0, 15] };

/** A Catmull-Rom curve through the tenths, in radians. */
function angleAt(tenths, percent) {
  const [whole, t] = [Math.floor(percent / 10), (percent / 10) % 1];
  const [a, b, c, d] = [9, 0, 1, 2].map((offset) => tenths[(whole + offset) % 10]);
  return ((b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))) * Math.PI) / 180;
}

/** Points are [right, forward, up]. An angle of zero hangs straight down. */
const hung = ([x, y, z], length, angle) => [x, y + length * Math.sin(angle), z - length * Math.cos(angle)];

/** Limbs as [from, to, thickness, colour]. With no phase, it stands. */
function limbsAt(phase) {
  const limbs = [[[0, 0, 0.03], [0, 0.01, TRUNK - 0.04], 0.13, "muted"], [[0, 0.02, TRUNK + 0.1], [0, 0.02, TRUNK + 0.115], 0.115, "muted"]];
  limbs.push([[-HALF_SHOULDERS, 0.01, TRUNK - 0.01], [HALF_SHOULDERS, 0.01, TRUNK - 0.01], 0.06, "muted"]);
  for (const [side, sign, lag] of [["left", -1, 0], ["right", 1, 50]]) {
    const [thigh, bend, toes] = [HIP_FLEXION, KNEE_FLEXION, TOES_UP].map((tenths) => (phase == null ? 0 : angleAt(tenths, phase + lag)));
    const hip = [sign * HALF_HIPS, 0, 0];
    const knee = hung(hip, THIGH, thigh);
    const ankle = hung(knee, SHANK, thigh - bend);
    const shoulder = [sign * (HALF_SHOULDERS + 0.01), 0.01, TRUNK - 0.015];
    const elbow = hung(shoulder, UPPER_ARM, 0.1 - 0.8 * thigh);
    limbs.push(
      [hip, knee, 0.078, side],
      [knee, ankle, 0.058, side],
      [ankle, hung(ankle, FOOT, Math.PI / 2 + toes), 0.042, side],
      [shoulder, elbow, 0.045, "soft"],
      [elbow, hung(elbow, FOREARM, 0.5 - thigh), 0.038, "soft"],
    );
  }
  return limbs;
}

export function walkingFigure() {
  let [yaw, pitch] = [2.15, 0.25];
  const figure = picture("A figure that walks in step with the cycle. The arrow keys turn it.", (pen, phase) => {
    const limbs = limbsAt(phase);
    const ground = Math.min(...limbs.flatMap(([from, to]) => [from[2], to[2]])) - 0.02;
    const size = Math.min(0.8 * pen.height, pen.width);
    const seen = ([x, y, z]) => {
      const [across, away, up] = [x * Math.cos(yaw) + y * Math.sin(yaw), y * Math.cos(yaw) - x * Math.sin(yaw), z - ground - 0.45];
      const [rise, depth] = [up * Math.cos(pitch) + away * Math.sin(pitch), away * Math.cos(pitch) - up * Math.sin(pitch)];
      const nearness = size / (1 + 0.2 * depth);
      return [pen.width / 2 + across * nearness, 0.5 * pen.height - rise * nearness, depth];
    };
    const onFloor = ([x, y]) => seen([x, y, ground]);
    pen.area([[-0.22, -FLOOR], [0.22, -FLOOR], [0.22, FLOOR], [-0.22, FLOOR]].map(onFloor), "well");
    pen.line([[-0.07, FLOOR - 0.1], [0, FLOOR - 0.03], [0.07, FLOOR - 0.1]].map(onFloor), "muted", { width: 2 });
    const farFirst = limbs.map(([from, to, ...rest]) => [seen(from), seen(to), ...rest]).sort((a, b) => b[0][2] + b[1][2] - a[0][2] - a[1][2]);
    for (const [from, to, thickness, name] of farFirst) pen.line([from, to], name, { width: thickness * size });
  });

  function turn(right, down) {
    yaw -= TURN_PER_PX * right;
    pitch = Math.max(0, Math.min(1.4, pitch + TURN_PER_PX * down));
    figure.canvas.dataset.yaw = yaw.toFixed(2);
    figure.again();
  }

  const { canvas } = figure;
  let held;
  figure.node.classList.add("turns");
  canvas.tabIndex = 0;
  canvas.onpointerdown = (event) => canvas.setPointerCapture((held = event).pointerId);
  canvas.onpointermove = (event) => {
    if (!canvas.hasPointerCapture(event.pointerId)) return;
    turn(event.clientX - held.clientX, event.clientY - held.clientY);
    held = event;
  };
  canvas.onkeydown = (event) => {
    if (!(event.key in KEY_TURNS)) return;
    event.preventDefault();
    turn(...KEY_TURNS[event.key]);
  };
  return figure;
}
