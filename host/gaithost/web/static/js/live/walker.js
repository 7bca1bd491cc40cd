// The four panels of Viegas et al., figure 7.
import { $, button, el, fill, tag } from "../dom.js";
import { capital, fixed } from "../format.js";
import { ask } from "../forms.js";
import { scrolling } from "../tables.js";
import { FAILURES, stepVerdict } from "../walker_steps.js";
import { floorPlan, picture } from "./canvas.js";
import { clock, lamp, meaning, panel, reading, uprightMeter, whenChanged } from "./parts.js";

const LAST_STATE = 5;
const HAZARDS = { tipping: "Near tipping", overload: "Overload" };
const COLUMNS = {
  heart_rate_bpm: ["Heart", "bpm"],
  balance_pct: ["Balance", "%"],
  coordination_pct: ["Coord.", "%"],
  lift_mm: ["Lift", "mm"],
  length_mm: ["Length", "mm"],
  azimuth_deg: ["Heading", "°"],
};

function drawCentre(pen, { width_mm, length_mm }, { at_mm, thresholds_mm }) {
  const [x, y] = [width_mm / 2, length_mm / 2];
  const at = floorPlan(pen, [-x, -y, x, y], 22);
  pen.box(at(-x, y), at(x, -y), "well");
  pen.box(at(-x, y), at(thresholds_mm[0], -y), "left", { alpha: 0.13 });
  pen.box(at(thresholds_mm[1], y), at(x, -y), "right", { alpha: 0.13 });
  pen.line([at(-x, 0), at(x, 0), null, at(0, -y), at(0, y)], "muted", { dash: [3, 5] });
  pen.line([at(-x, -y), at(-x, y), at(x, y), at(x, -y)], "muted", { width: 5 });
  for (const corner of [at(-x, -y), at(-x, y), at(x, y), at(x, -y)]) pen.dot(corner, 8, "soft");
  pen.text([at(0, y)[0], at(0, y)[1] - 14], "Front");
  pen.text([at(-x / 1.5, -y)[0], at(0, -y)[1] + 13], "Left", { name: "left", size: 13 });
  pen.text([at(x / 1.5, -y)[0], at(0, -y)[1] + 13], "Right", { name: "right", size: 13 });
  if (!at_mm) return;
  const [across, down] = at(Math.max(-x, Math.min(x, at_mm[0])), Math.max(-y, Math.min(y, at_mm[1])));
  pen.line([[across - 18, down], [across + 18, down], null, [across, down - 18], [across, down + 18]], "ink", { width: 6 });
}

function phaseNames(injured) {
  const [first, second] = injured === "left" ? ["left", "right"] : ["right", "left"];
  const foot = (side) => el(`b.${side}`, `${capital(side)} foot`);
  return ["Rest", "Lift", "Set down", foot(first), "Level", foot(second)];
}

function stepRow(step, comments, comment) {
  const said = comments.filter(({ time_s }) => time_s === step.time_s).map(({ text }) => el("bdi", text, " "));
  const add = button("+", () => void comment(step), "small.quiet");
  add.ariaLabel = `Comment on step ${step.number}`;
  return el(
    "tr",
    el("td.number", String(step.number)),
    el("td.number", clock(step.time_s)),
    el("td", stepVerdict(step)),
    Object.keys(COLUMNS).map((name) => el("td.number", fixed(step[name], 0))),
    el("td", said, add),
  );
}

export function walkerView(root, send) {
  const heart = reading("heart_rate_bpm", "bpm");
  const [good, bad] = [reading("good_steps", "good", "good"), reading("bad_steps", "bad", "bad")];
  const [balance, coordination] = [uprightMeter("balance_pct", "Balance"), uprightMeter("coordination_pct", "Coordination")];
  const centre = picture("The centre of forces within the frame", drawCentre);
  const lamps = Array.from({ length: LAST_STATE + 1 }, (_, state) => lamp(`phase_${state}`));
  const [phases, remark, rows] = [el("ol.phases"), el("span"), el("tbody")];
  const headings = Object.values(COLUMNS).map(([name, unit]) => el("th.number", name, el("small", unit)));
  const head = el("thead", el("tr", el("th.number", "#"), el("th.number", "Time"), el("th", "Step"), headings, el("th", "Comment")));
  const judging = el("div.judging", phases, el("div.abreast.counts", good.node, bad.node));
  const [alarm, soFar] = [el("div.alarm", { role: "alert" }), el("span")];
  fill(
    root,
    panel("Heart rate", { area: "heart" }, el("div.abreast.heart", heart.node), meaning("heart_rate_bpm")),
    panel("Centre of forces", { area: "centre", beside: soFar }, alarm, el("div.abreast.fills", centre.node, balance.node), meaning("balance_pct", "Balance: ")),
    panel("Phases of the step", { area: "phases", beside: remark }, el("div.abreast", judging, coordination.node), meaning("coordination_pct", "Coordination: ")),
    panel("Steps", { area: "steps" }, scrolling(el("table", head, rows), "walked")),
  );

  const comment = ({ time_s }) => ask($("#comment-dialog"), null, ({ text }) => send("comments", { time_s, text }));
  const namePhases = whenChanged((injured) => fill(phases, phaseNames(injured).map((name, state) => el("li", lamps[state].node, name))));
  const showRemark = whenChanged((failure, assumed) =>
    fill(remark, assumed && tag(`No injured side is set: judged for the ${assumed}`, "warn"), " ", FAILURES[failure] && tag(FAILURES[failure], "bad")),
  );
  const showAlarm = whenChanged((now) => fill(alarm, now.map((text) => el("p", text))));
  const showCounts = whenChanged((counts) =>
    fill(soFar, Object.entries(HAZARDS).map(([name, text]) => counts[name] > 0 && [" ", tag(`${text}: ${counts[name]}`, "warn")])),
  );

  return (frame, changed) => {
    const { figures } = frame;
    const hasFailed = figures.failure in FAILURES;
    // After a good step all six stay lit until the next lift.
    const reached = hasFailed ? -1 : figures.failure === "none" ? LAST_STATE : figures.state;
    namePhases(figures.injured);
    lamps.forEach(({ show }, state) => show(state <= reached));
    phases.dataset.failed = hasFailed;
    showRemark(figures.failure, figures.is_injured_assumed && figures.injured);
    showAlarm(frame.hazards.now);
    showCounts(frame.hazards.counts);
    heart.show(figures.heart_rate_bpm);
    good.show(figures.good_steps);
    bad.show(figures.bad_steps);
    coordination.show(figures.coordination_pct);
    balance.show(frame.centre.balance_pct, !frame.centre.has_weight && "Needs weight");
    centre.show(frame.frame, frame.centre);
    if (changed.steps || changed.comments) fill(rows, frame.steps.map((step) => stepRow(step, frame.comments, comment)).reverse());
  };
}
