// Whether the cue helped, and the session's pain score.
import { get, post } from "../api.js";
import { $, button, el, fill } from "../dom.js";
import { explained } from "../figure_parts.js";
import { ask, changesOf, field } from "../forms.js";
import { scoreButtons } from "../pain_scale.js";
import { table } from "../tables.js";

const COLUMNS = [
  ["Figure", ({ label, unit, about }) => explained(`${label}, ${unit}`, about)],
  ["Cue off", ({ off }) => off, "number"],
  ["Cue on", ({ on }) => on, "number"],
  ["Difference", ({ difference }) => difference, "number"],
  ["95% interval", ({ interval }) => interval, "number"],
];

/** `change` sends the session's changes and shows it anew. */
export async function showCueAnswer({ id, error }, change) {
  const answer = error ? null : await get(`/sessions/${id}/cue-answer`);
  $("#cue-answer").hidden = !answer;
  if (!answer) return;
  // A trial was walked for this answer, so it comes before the usual figures.
  if (answer.is_trial) $("#headline").before($("#cue-answer"));
  const sentence = ({ verdict, label, meaning }) => el(verdict === "unclear" ? "li" : "li.clear", `${label}: ${meaning}`);
  fill(
    $("#cue-answer"),
    el(
      "div.heading",
      el("h2", "Does the vibration help?"),
      answer.is_trial && button("Correct pain scores", () => correctPain(id, change), "quiet.small"),
    ),
    el("div", el("p.answer", answer.headline), el("p.soft", answer.design)),
    el("p.soft.small", answer.cautions.join(" ")),
    el("details.fold", el("summary", "Figure by figure"), el("ul", answer.findings.map(sentence)), table(COLUMNS, answer.findings, { dense: true })),
  );
}

async function correctPain(id, change) {
  const { cue_blocks: blocks } = await get(`/sessions/${id}/result`);
  const dialog = $("#block-pain-dialog");
  const score = (block) => el("input", { name: `options.block_pain.${block}`, type: "number", min: 0, max: 10 });
  fill($(".fields", dialog), blocks.map(({ cue_block }) => field(`Block ${cue_block}`, score(cue_block))));
  const block_pain = Object.fromEntries(blocks.map(({ cue_block, pain_score }) => [cue_block, pain_score]));
  await ask(dialog, { options: { block_pain } }, (_, form) => change(changesOf(form)));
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
