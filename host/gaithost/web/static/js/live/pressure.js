// The plates from above with their fading pressure points, and the gaitogram of the last eight cycles.
import { floorPlan, picture } from "./canvas.js";

const SIDES = ["left", "right"];
const PLATE_RIM_MM = 28;
const POINT_FADES_S = 1.5;
const CENTRE_FADES_S = 3;
const UNLOADED_N = 40;
// A right sole from above, round from the heel, in shares of its plate: [outward, forward].
const SOLE = [
  [0, 0], [0.16, 0.02], [0.27, 0.09], [0.3, 0.2], [0.33, 0.38], [0.4, 0.56], [0.43, 0.7], [0.37, 0.83], [0.22, 0.93], [0.02, 0.99],
  [-0.2, 1], [-0.35, 0.94], [-0.42, 0.8], [-0.4, 0.66], [-0.27, 0.52], [-0.2, 0.38], [-0.25, 0.22], [-0.26, 0.1], [-0.16, 0.02],
];

/** [left, back, right, front] round points that are given as lists of ml and ap. */
function boundsOf(lines, rim) {
  const [ml, ap] = [0, 1].map((axis) => lines.flatMap((line) => line[axis]).filter((value) => value != null));
  return [Math.min(...ml) - rim, Math.min(...ap) - rim, Math.max(...ml) + rim, Math.max(...ap) + rim];
}

const asLine = (points) => [points.map(([ml]) => ml), points.map(([, ap]) => ap)];
const plateOf = (sensors) => boundsOf([asLine(sensors)], PLATE_RIM_MM);
const bothPlates = (sensors) => plateOf([...sensors.left, ...sensors.right]);
const along = (at, [ml, ap]) => ml.map((x, index) => at(x, ap[index]));

function drawSole(pen, at, side, [left, back, right, front]) {
  const outward = (side === "left" ? -1 : 1) * (right - left);
  const length = 0.94 * (front - back);
  pen.area(SOLE.map(([x, y]) => at((left + right) / 2 + x * outward, (back + front - length) / 2 + y * length)), side, 0.13);
}

function drawPoint(pen, at, now, frame, side, plateWidthPx) {
  const points = along(at, now[frame].points_mm[side]);
  now.time_s.forEach((time, index) => {
    const freshness = 1 - (now.time_s.at(-1) - time) / POINT_FADES_S;
    const [force, point] = [now.force_n[side][index], points[index]];
    if (freshness <= 0 || !point) return;
    if (force < UNLOADED_N) return index === points.length - 1 && pen.dot(point, 5, "muted");
    const share = Math.min(1, force / Math.max(force, now.force_n.left[index] + now.force_n.right[index]));
    const half = 0.36 * share * plateWidthPx;
    pen.line([[point[0] - half, point[1]], [point[0] + half, point[1]]], side, { width: 1 + 4 * share, alpha: 0.7 * freshness ** 2 });
  });
}

export function pressurePlates(reference) {
  let travel = [0, 0];
  return picture("The plates with their pressure points", (pen, now) => {
    const frame = reference.value;
    const moved = Object.values(now.plate_mm ?? {}).map((mm) => mm ?? 0);
    travel = [Math.min(travel[0], ...moved), Math.max(travel[1], ...moved)];
    const [left, back, right, front] = bothPlates(now.sensors_mm);
    const [behind, ahead] = frame === "dynamic" ? travel : [0, 0];
    const at = floorPlan(pen, [left, back + behind, right, front + ahead]);
    for (const side of SIDES) {
      const shift = frame === "dynamic" ? (now.plate_mm?.[side] ?? 0) : 0;
      const plate = plateOf(now.sensors_mm[side]).map((mm, index) => mm + (index % 2) * shift);
      pen.box(at(plate[0], plate[3]), at(plate[2], plate[1]), "well", { radius: 8 });
      drawSole(pen, at, side, plate);
      drawPoint(pen, at, now, frame, side, (plate[2] - plate[0]) * at.perMm);
    }
    const centre = along(at, now[frame].cop_mm);
    for (let index = 1; index < centre.length; index++) {
      const alpha = Math.max(0, 1 - (now.time_s.at(-1) - now.time_s[index]) / CENTRE_FADES_S);
      pen.line([centre[index - 1], centre[index]], "motor", { width: 2, alpha });
    }
    if (centre.at(-1)) pen.dot(centre.at(-1), 7, "motor");
  });
}

export function gaitogram(reference) {
  return picture("The gaitogram of the last eight cycles", (pen, recent, sensors) => {
    const drawn = recent.gaitogram?.[reference.value];
    if (!drawn) return pen.message(recent.cycle_count ? "These plates send forces only" : "The gaitogram shows after a cycle");
    const isStatic = reference.value === "static";
    const lines = [drawn.path, ...Object.values(drawn.stance_lines)].flatMap(({ cycles_mm }) => cycles_mm);
    // In whole steps, so that the scale holds still from one cycle to the next.
    const reach = boundsOf(lines, 10).map((mm, index) => 40 * Math[index < 2 ? "floor" : "ceil"](mm / 40));
    const bounds = isStatic ? bothPlates(sensors) : reach;
    const at = floorPlan(pen, bounds);
    if (isStatic) for (const side of SIDES) drawSole(pen, at, side, plateOf(sensors[side]));
    pen.line([at(0, bounds[1]), at(0, bounds[3])], "muted", { dash: [3, 5] });
    const paths = [...SIDES.map((side) => [drawn.stance_lines[side], side, 6]), [drawn.path, "motor", 2.5]];
    for (const [{ cycles_mm }, name] of paths) for (const line of cycles_mm) pen.line(along(at, line), name, { alpha: 0.35 });
    for (const [{ mean_mm }, name, width] of paths) {
      const points = along(at, mean_mm);
      pen.line(name === "motor" ? [...points, points[0]] : points, name, { width });
    }
    for (const [name, places] of Object.entries(drawn.events_mm)) {
      const [side, kind] = [name.split("_")[0], name.endsWith("strike") ? "HS" : "TO"];
      for (const point of along(at, places).filter(Boolean)) pen.event(point, kind, 3.5, side);
    }
  });
}
