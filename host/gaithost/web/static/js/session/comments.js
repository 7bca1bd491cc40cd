// Comments on any moment, the markers of a live session, and the walker's step list with its comments.
import { get, patch, post, remove } from "../api.js";
import { clockOf } from "../clock.js";
import { $, button, confirmed, el, fill } from "../dom.js";
import { fixed } from "../format.js";
import { ask, field } from "../forms.js";
import { pager, table } from "../tables.js";
import { stepVerdict } from "../walker_steps.js";

const STEPS_AT_ONCE = 100;
let firstStep = 0;

/** `showMoment` zooms the signal to a time. */
export async function showComments(session, showMoment) {
  const path = `/sessions/${session.id}`;
  const hasSteps = session.instrument === "walker" && !session.error;
  const [comments, steps] = await Promise.all([get(`${path}/comments`), hasSteps && get(`${path}/steps`)]);
  const again = () => showComments(session, showMoment);
  const clock = clockOf(session);
  const write = async (comment) => {
    const { "aria-label": label, ...attributes } = clock.field("At");
    const at = el("input", { ...attributes, name: "time_s", required: true, disabled: Boolean(comment.id) });
    fill($("#comment-time"), field(label, at));
    // The field rounds, and a step's comment must keep the step's exact time.
    const time_s = () => (at.value === shown ? comment.time_s : clock.fromField(at));
    const send = ({ text }) =>
      comment.id ? patch(`/comments/${comment.id}`, { text }) : post(`${path}/comments`, { text, time_s: time_s() });
    const saved = ask($("#comment-dialog"), comment, send);
    at.value = clock.toField(comment.time_s);
    const shown = at.value;
    await saved;
    await again();
  };
  const erase = async ({ id, text }) => {
    if (await confirmed("Remove this comment?", text, "Remove")) await remove(`/comments/${id}`).then(again);
  };
  const when = ({ time_s }) => button(clock.text(time_s) + clock.unit, () => showMoment(time_s), "link");
  const actions = (comment) => [
    el("button.quiet.small", { onclick: () => write(comment) }, "Edit"),
    button("Remove", () => erase(comment), "quiet.small"),
  ];
  const columns = [
    ["At", when, "whole-words"],
    ["Text", ({ text }) => text, "written"],
    ["By", ({ id, author }) => (id ? author?.name : "Marker"), "soft"],
    ["", (row) => row.id && actions(row), "number"],
  ];
  const all = [...session.markers, ...comments].sort((one, other) => one.time_s - other.time_s);
  fill($("#comment-list"), all.length > 0 && table(columns, all, { dense: true }));
  $("#comment-list").hidden = !all.length;
  $("#add-comment").onclick = () => write({ time_s: 0 });
  if (steps)
    showSteps(
      steps.map((step, row) => ({ ...step, number: row + 1 })),
      when,
      write,
    );
}

function showSteps(steps, when, write) {
  const onlyBad = $("#steps [type=checkbox]");
  const measure = (title, name) =>
    steps.some((step) => step[name] != null) && [title, (step) => fixed(step[name], 0), "number"];
  const comments = (step) => [
    step.comments.map((comment) =>
      el("div", el("button.link.written", { onclick: () => write(comment) }, comment.text)),
    ),
    el(
      "button.quiet.small",
      { onclick: () => write({ time_s: step.time_s }), "aria-label": `Comment on step ${step.number}` },
      "Comment",
    ),
  ];
  const columns = [
    ["Step", ({ number }) => number, "number"],
    ["At", when, "number"],
    ["Verdict", stepVerdict],
    measure("Balance (%)", "balance_pct"),
    measure("Coordi\u00adnation (%)", "coordination_pct"),
    measure("Heart (bpm)", "heart_rate_bpm"),
    measure("Lift (mm)", "lift_mm"),
    measure("Length (mm)", "length_mm"),
    measure("Heading (deg)", "azimuth_deg"),
    ["Comments", comments],
  ];
  const draw = (offset) => {
    const chosen = steps.filter(({ quality }) => !onlyBad.checked || quality !== "good");
    firstStep = offset < chosen.length ? offset : 0;
    const list = table(columns, chosen.slice(firstStep, firstStep + STEPS_AT_ONCE), {
      dense: true,
      empty: "No such steps.",
    });
    list.classList.add("step-list");
    fill($("#step-list"), list, pager(firstStep, STEPS_AT_ONCE, chosen.length, draw));
  };
  onlyBad.onchange = () => draw(0);
  const scrolled = $(".step-list")?.scrollTop ?? 0;
  draw(firstStep);
  $(".step-list").scrollTop = scrolled;
}
