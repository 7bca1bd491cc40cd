// Whether the cue helped, and the session's pain score.
import { get, post } from "../api.js";
import { $, el, fill } from "../dom.js";
import { explained } from "../figure_parts.js";
import { scoreButtons } from "../pain_scale.js";
import { table } from "../tables.js";

const COLUMNS = [
  ["Figure", ({ label, unit, about }) => explained(`${label}, ${unit}`, about)],
  ["Cue off", ({ off }) => off, "number"],
  ["Cue on", ({ on }) => on, "number"],
  ["Difference", ({ difference }) => difference, "number"],
  ["95% interval", ({ interval }) => interval, "number"],
];

export async function showCueAnswer({ id, error }) {
  const answer = error ? null : await get(`/sessions/${id}/cue-answer`);
  $("#cue-answer").hidden = !answer;
  if (!answer) return;
  // A trial was walked for this answer, so it comes before the usual figures.
  if (answer.is_trial) $("#headline").before($("#cue-answer"));
  const sentence = ({ verdict, label, meaning }) => el(verdict === "unclear" ? "li" : "li.clear", `${label}: ${meaning}`);
  fill(
    $("#cue-answer"),
    el("h2", "Does the vibration help?"),
    el("div", el("p.answer", answer.headline), el("p.soft", answer.design)),
    el("p.soft.small", answer.cautions.join(" ")),
    el("details.fold", el("summary", "Figure by figure"), el("ul", answer.findings.map(sentence)), table(COLUMNS, answer.findings, { dense: true })),
  );
}

export async function showSessionPain({ id, source }) {
  const path = `/sessions/${id}/pain`;
  const show = ({ score }) => {
    const choose = async (tapped) => {
      show(await post(path, { score: tapped === score ? null : tapped }));
      $("#session-pain").querySelectorAll("button")[tapped].focus();
    };
    const label = el("div", el("b", "Pain in this session"), el("div.soft.small", "0 is none, 10 the worst imaginable."));
    fill($("#session-pain"), label, scoreButtons("Pain in this session", score, choose));
  };
  $("#session-pain").hidden = source === "playback";
  show(await get(path));
}
