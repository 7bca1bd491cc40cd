// The last eight seconds of one or two signals, newest at the right, with the therapist's markers.
import { levels, picture, scale } from "./canvas.js";
import { clock } from "./parts.js";

const SHOWN_S = 8;
const GAP_S = 0.4;
const [LEFT, RIGHT, TOP, BOTTOM] = [52, 12, 10, 22];
const SHRINK = 0.004;

function pointsOf({ time_s, value }, x, y) {
  return time_s.flatMap((at, index) => {
    const point = value[index] == null ? null : [x(at), y(value[index])];
    return at - time_s[index - 1] > GAP_S ? [null, point] : [point];
  });
}

/** It grows at once and shrinks slowly, so that the scale does not pump with each step. */
function widened([low, high], [leastLow, leastHigh], traces) {
  const values = traces.flatMap(({ value }) => value);
  const [wantedLow, wantedHigh] = [Math.min(leastLow, 1.12 * Math.min(...values)), Math.max(leastHigh, 1.12 * Math.max(...values))];
  return [Math.min(wantedLow, low + SHRINK * (wantedLow - low)), Math.max(wantedHigh, high + SHRINK * (wantedHigh - high))];
}

/** `show(frame, traces by colour)`. `behind` and `over` draw more, given (pen, x, y, frame). */
export function rolling(label, { unit, least, empty, behind, over }) {
  let range = least;
  return picture(label, (pen, frame, traces) => {
    const now = frame.status.time_s ?? 0;
    const [right, bottom] = [pen.width - RIGHT, pen.height - BOTTOM];
    range = widened(range, least, Object.values(traces));
    const [x, y] = [scale(now - SHOWN_S, now, LEFT, right), scale(...range, bottom, TOP)];
    levels(pen, y, range, [LEFT, right], unit);
    for (let second = Math.max(0, 2 * Math.ceil((now - SHOWN_S) / 2)); second <= now; second += 2) {
      pen.text([x(second), bottom + 13], clock(second));
    }
    pen.within([LEFT, 0], [pen.width, bottom], () => {
      behind?.(pen, x, y, frame);
      for (const [name, trace] of Object.entries(traces)) pen.line(pointsOf(trace, x, y), name, { width: 3 });
      over?.(pen, x, y, frame);
      for (const [index, { time_s, text }] of frame.markers.entries()) {
        if (time_s > now || time_s < now - SHOWN_S) continue;
        pen.line([[x(time_s), TOP], [x(time_s), bottom]], "accent", { width: 2, dash: [4, 5] });
        pen.text([x(time_s) - 6, TOP + 8 + 17 * (index % 3)], text, { name: "accent", align: "right", size: 14 });
      }
    });
    if (empty && Object.values(traces).every(({ value }) => value.every((each) => each == null))) pen.message(empty);
  });
}
