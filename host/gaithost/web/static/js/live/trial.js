// A cue trial while it runs: which block it is, and a pain score for each block that has ended.
import { button, el, fill } from "../dom.js";
import { scoreButtons } from "../pain_scale.js";
import { clock, whenChanged } from "./parts.js";

function stage({ order, block }) {
  if (block === 0) return "Start walking: warming up, with the cue off";
  if (block > order.length) return "The trial is over: the patient can stop";
  return `Block ${block} of ${order.length}: cue ${order[block - 1] === "1" ? "on" : "off"}`;
}

export function trialView(root, send) {
  const [now, left, problem] = [el("b.trial-stage", { role: "status" }), el("span.soft"), el("p.notice.bad")];
  const [strip, asking] = [el("div.trial-blocks", { role: "group", "aria-label": "Blocks" }), el("div.row.trial-pain")];
  let trial, finish, picked;
  const answer = button("See the answer", () => finish(), "primary");
  fill(root, el("div.heading", now, el("div.row", left, answer)), problem, strip, asking);

  const showStage = whenChanged((text) => fill(now, text));
  const showBlocks = whenChanged((order, block, pain, scored) => {
    const cell = (kind, index) => {
      const [number, score] = [index + 1, pain[index + 1]];
      const label = `Block ${number}, cue ${kind === "1" ? "on" : "off"}, ${score == null ? "no score" : `pain ${score}`}`;
      const onclick = () => draw((picked = number));
      const state = { "data-cue": kind, "aria-current": number === block && "step", "aria-pressed": String(number === scored) };
      return el("button", { type: "button", title: label, "aria-label": label, disabled: number >= block, onclick, ...state }, score ?? "");
    };
    fill(strip, [...order].map(cell));
  });
  const showScale = whenChanged((scored, score) => {
    if (!scored) return fill(asking, el("span.soft", "After each block, ask how much it hurt: 0 is no pain, 10 the worst imaginable."));
    const choose = async (tapped) => {
      await send("trial/pain", { block: scored, score: tapped === score ? null : tapped });
      picked = null;
    };
    fill(asking, el("b", `Pain in block ${scored}`), scoreButtons(`Pain in block ${scored}`, score, choose));
  });

  function draw() {
    const { order, block, pain } = trial;
    const isOver = block > order.length;
    const scored = picked ?? Math.max(0, block - 1);
    showStage(stage(trial));
    fill(left, !isOver && `${trial.block_left_s} s more · ${clock(trial.left_s)} to the end`);
    fill(problem, trial.problem);
    problem.hidden = !trial.problem;
    answer.hidden = !isOver && !trial.problem;
    showBlocks(order, block, pain, scored);
    showScale(scored, pain[scored]);
  }

  return (given, stop) => {
    if (given.block !== trial?.block) picked = null;
    [trial, finish] = [given, stop];
    draw();
  };
}
