// One trial on the large stopwatch: 3-2-1, then a time or a count of lengths.
import { $, button, fill } from "../dom.js";

const TICK_MS = 50;
const COUNT_MS = 1000;
const BOUNCE_MS = 400;
const press = $("#press");

export class Cancelled extends Error {}

export function show(stage, digits, text, ...others) {
  if ($("#stage").textContent !== stage) fill($("#stage"), stage);
  fill($("#remaining"), digits);
  fill(press, text ?? "Wait");
  // Unlike a disabled button it keeps the focus, so the space bar works throughout.
  press.ariaDisabled = String(!text);
  press.onclick = null;
  fill($("#other-presses"), others);
}

const minutes = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
export const digitsAtRest = ({ duration_s }) => (duration_s ? minutes(duration_s) : "0.0");

/** Shows a stage until `begin` calls the function that it is given, or the therapist cancels. */
function stage(heading, text, begin, ...others) {
  let timer;
  return new Promise((resolve, reject) => {
    const cancel = button("Cancel", () => reject(new Cancelled()), "quiet");
    show(heading, "", text, ...others.map((other) => other(resolve)), cancel);
    const tick = begin(resolve);
    tick?.();
    timer = tick && setInterval(tick, TICK_MS);
  }).finally(() => clearInterval(timer));
}

/** Calls `action` with the moment of each press, but not of the second half of a double click. */
function onPress(action, lastMs) {
  press.onclick = () => {
    const nowMs = performance.now();
    if (nowMs - lastMs >= BOUNCE_MS) action((lastMs = nowMs));
  };
}

function countDown() {
  const goMs = performance.now() + 3 * COUNT_MS;
  return stage("Get ready", null, (done) => () => {
    const left = Math.ceil((goMs - performance.now()) / COUNT_MS);
    return left > 0 ? fill($("#remaining"), left) : done(performance.now());
  });
}

/** Gives the seconds. With a moving start the watch waits for the first mark. */
export async function timeTrial(isMovingStart) {
  let startMs = await countDown();
  if (isMovingStart) startMs = await stage("Go", "Start the watch at the first mark", (done) => onPress(done, 0));
  const endMs = await stage(isMovingStart ? "Timing" : "Go", "Stop the watch", (done) => {
    onPress(done, startMs);
    return () => fill($("#remaining"), ((performance.now() - startMs) / 1000).toFixed(1));
  });
  return Math.round((endMs - startMs) / 10) / 100;
}

/**
 * Gives the lengths walked, and the seconds if the patient gave up before the end. `onCount` is told how far the walk
 * has come, as `{lengths, walkedMs}`. Given that as `sofar`, the walk goes on from there.
 */
export async function countLengths(duration_s, onCount, sofar) {
  const startMs = sofar ? performance.now() - sofar.walkedMs : await countDown();
  const walked_s = () => Math.floor((performance.now() - startMs) / 1000);
  let lengths = sofar?.lengths ?? 0;
  const tell = () => onCount({ lengths, walkedMs: performance.now() - startMs });
  const count = (more) => {
    lengths = Math.max(0, lengths + more);
    fill($("#lengths"), `${lengths} × the course`);
    tell();
  };
  const begin = (done) => {
    onPress(() => count(1), startMs);
    count(0);
    return () => {
      const left_s = duration_s - walked_s();
      if (left_s <= 0) return done(null);
      const said = walked_s() < 60 ? "Go" : `Minute ${Math.floor(walked_s() / 60) + 1}`;
      if ($("#stage").textContent !== said) fill($("#stage"), said);
      if ($("#remaining").textContent === minutes(left_s)) return;
      fill($("#remaining"), minutes(left_s));
      tell();
    };
  };
  const undo = () => button("One less", () => count(-1));
  const giveUp = (done) => button("Patient stops here", () => done(walked_s()));
  const stoppedAfter_s = await stage("Go", "One more length", begin, undo, giveUp);
  return { lengths, stoppedAfter_s };
}
