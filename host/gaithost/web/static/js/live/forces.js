// Each foot's force over the cycle: a bar sweeps over the last cycle's, above the mean and SD of the last eight.
import { levels, picture, scale } from "./canvas.js";

const SIDES = ["left", "right"];
const [FROM_PCT, TO_PCT] = [-25, 125];
const PERCENTS = Array.from({ length: TO_PCT - FROM_PCT + 1 }, (_, index) => FROM_PCT + index);
const [LEFT, RIGHT, TOP, BOTTOM] = [40, 8, 16, 18];
const DIFFERENCE_SHARE = 0.24;
const ERASED_AHEAD_PCT = 4;
const MACHINE_EVENTS = {
  chronological: [[0, "HS", "left"], [10, "TO", "right"], [50, "HS", "right"], [60, "TO", "left"]],
  synchronised: [[0, "HS", "soft"], [60, "TO", "soft"]],
};

const wrapped = (percent) => ((percent % 100) + 100) % 100;

/** A frame holds three seconds and a slow cycle takes longer, so what was swept is kept, by percent. */
function sweep(swept, now) {
  now.phase_pct.forEach((phase, index) => {
    const before = now.phase_pct[index - 1];
    if (phase == null || before == null) return;
    const passed = wrapped(Math.floor(phase) - Math.floor(before));
    for (let back = 0; back < passed && passed < 25; back++) {
      for (const side of SIDES) swept[side][wrapped(Math.floor(phase) - back)] = now.force_pct[side][index];
    }
  });
  const phase = now.phase_pct.at(-1);
  for (const side of SIDES) {
    if (phase == null) swept[side].fill(null);
    else for (let ahead = 1; ahead <= ERASED_AHEAD_PCT; ahead++) swept[side][wrapped(Math.floor(phase) + ahead)] = null;
  }
}

function drawDifference(pen, x, difference, top, bottom) {
  const y = scale(-100, 100, top, bottom);
  pen.box([x(FROM_PCT), top], [x(TO_PCT), bottom], "well");
  for (const [side, limited] of [["left", Math.min], ["right", Math.max]]) {
    const edge = PERCENTS.map((percent) => [x(percent), y(limited(0, difference[wrapped(percent)] ?? 0))]);
    pen.area([[x(FROM_PCT), y(0)], ...edge, [x(TO_PCT), y(0)]], side, 0.85);
    pen.text([LEFT - 6, y(side === "left" ? -50 : 50)], side === "left" ? "L +" : "R +", { name: side, align: "right" });
  }
}

export function forcePlot(alignment) {
  const swept = { left: Array(100).fill(null), right: Array(100).fill(null) };
  return picture("The force on each foot through the cycle", (pen, now, forces) => {
    sweep(swept, now);
    const isSynchronised = alignment.value === "synchronised";
    const spread = forces?.[`${alignment.value}_pct`];
    const values = SIDES.flatMap((side) => [...swept[side], ...(spread?.[side].mean ?? [])]);
    const range = [Math.min(-10, 10 * Math.floor(Math.min(...values) / 10)), Math.max(110, 20 * Math.ceil(Math.max(...values) / 20))];
    const floor = pen.height - BOTTOM;
    const bottom = isSynchronised ? floor - DIFFERENCE_SHARE * floor : floor;
    const [x, y] = [scale(FROM_PCT, TO_PCT, LEFT, pen.width - RIGHT), scale(...range, bottom, TOP)];
    const curve = (valueAt) => PERCENTS.map((percent) => valueAt(wrapped(percent))).map((value, index) => (value == null ? null : [x(PERCENTS[index]), y(value)]));

    levels(pen, y, range, [x(FROM_PCT), x(TO_PCT)], "");
    for (const percent of [0, 25, 50, 75, 100]) pen.text([x(percent), floor + 11], `${percent}%`);
    for (const [at, kind, name] of MACHINE_EVENTS[alignment.value]) {
      for (const percent of PERCENTS.filter((each) => wrapped(each) === at)) pen.event([x(percent), TOP - 9], kind, 4.5, name);
      pen.line([[x(at), TOP], [x(at), bottom]], "line");
    }
    for (const side of SIDES) {
      const shift = isSynchronised && side === "right" ? 50 : 0;
      if (spread) {
        const { mean, sd } = spread[side];
        pen.area([...curve((at) => mean[at] + sd[at]), ...curve((at) => mean[at] - sd[at]).reverse()], side, 0.2);
        pen.line(curve((at) => mean[at]), side, { width: 2 });
      }
      pen.line(curve((at) => swept[side][wrapped(at - shift)]), side, { width: 3.5, dash: [0.1, 6] });
      const phase = now.phase_pct.at(-1);
      if (phase == null) continue;
      const across = x(wrapped(phase + shift));
      pen.line([[across, TOP], [across, bottom]], isSynchronised ? side : "ink", { width: 2.5 });
    }
    if (isSynchronised && forces) drawDifference(pen, x, forces.difference_pct, bottom + 4, floor);
    for (const [from, to] of [[FROM_PCT, 0], [100, TO_PCT]]) pen.box([x(from), TOP], [x(to), floor], "card", { alpha: 0.55 });
    if (!forces && now.phase_pct.at(-1) == null) pen.message("The curves show after a cycle");
  });
}
