// The sentences that open the report, and the goals.
import { get, put, remove } from "../api.js";
import { $, button, el, fill, tag } from "../dom.js";
import { day } from "../format.js";
import { ask } from "../forms.js";

const STATES = { reached: ["reached", "good"], open: ["not yet", ""], overdue: ["date has passed", "warn"] };

export async function showSummary(patientId, onChange) {
  const path = `/patients/${patientId}`;
  const { text, draft, is_edited, earlier_text, goals } = await get(`${path}/summary`);
  $("#summary").hidden = !text;
  $("#edited").hidden = !is_edited;
  // The goals have rows of their own below.
  const sentences = text.split("\n").slice(0, is_edited || !goals.length ? undefined : -goals.length);
  fill($("#sentences"), sentences.map((sentence) => el("p", el("bdi", sentence))));
  fill($("#earlier-text p"), earlier_text);
  $("#earlier-text").hidden = !earlier_text;
  $("#edit-summary").onclick = () =>
    ask($("#summary-dialog"), { text }, (edited) => put(`${path}/summary`, { ...edited, draft })).then(onChange);

  const setGoal = (goal) =>
    ask($("#goal-dialog"), goal, ({ measure, ...aim }) => put(`${path}/goals/${measure}`, aim)).then(onChange);
  const row = (goal) =>
    el(
      "div.heading",
      el(
        "span",
        el("b", `Goal: ${goal.label}, ${goal.target_text}`, goal.unit !== "steps" && ` ${goal.unit}`),
        ` by ${day(goal.due_on)}. `,
        goal.latest_text && `Now ${goal.latest_text}. `,
        tag(...STATES[goal.state]),
      ),
      el(
        "span.row",
        el("button.quiet.small", { onclick: () => setGoal(goal), "aria-label": `Change the goal: ${goal.label}` }, "Change"),
        button("Drop", () => remove(`${path}/goals/${goal.measure}`).then(onChange), "quiet.small"),
      ),
    );
  fill($("#goals"), goals.map(row));
  for (const opener of document.querySelectorAll("[data-sets-goal]")) opener.onclick = () => setGoal(null);
}
