// Pain over time, and what the latest cue trial found.
import { get, post, remove } from "../api.js";
import { Panel } from "../charts/panel.js";
import { $, button, el, fill, tag, toast } from "../dom.js";
import { counted, day, localTime, moment } from "../format.js";
import { scoreButtons } from "../pain_scale.js";
import { table } from "../tables.js";

const TONES = { much_better: "good", slightly_better: "good", same: "", higher: "warn" };
const AXES = { x: { type: "date", tickformat: "%e %b", hoverformat: "%e %b %Y" }, y: { range: [-0.5, 10.5], tickmode: "linear", tick0: 0, dtick: 2 } };

export async function showPain(patientId) {
  const path = `/patients/${patientId}`;
  const [{ items, since_first, since_previous, source }, trial] = await Promise.all([get(`${path}/pain`), get(`${path}/cue-trial`)]);
  const again = () => showPain(patientId);
  const when = el("input", { type: "datetime-local", max: localTime(Date.now()) });
  const add = async (score) => {
    await post(`${path}/pain`, { score, scored_at: when.value ? new Date(when.value).toISOString() : null });
    toast(`Pain ${score} is saved.`);
    await again();
  };
  const change = (since, found) => found && el("span", `Since ${since}: `, tag(found.words, TONES[found.verdict]));
  const last = items.at(-1);
  const simulated = items.some((each) => each.simulated) && tag("simulated", "simulated");
  fill($("#pain-now"), last ? `Pain: ${last.score} of 10 ` : "Pain: add a score", simulated);
  fill(
    $("#pain"),
    last &&
      el(
        "div.row.pain-now",
        el("span", el("b.pain-last", `${last.score} of 10`), el("span.soft", ` on ${day(last.scored_at)}`)),
        change(day(items[0].scored_at), since_first),
        change("the score before", since_previous),
      ),
    items.length > 1 && chart(items),
    el(
      "div.row",
      el("label.row", "Add a score for now, or for", when),
      scoreButtons("Add a pain score", null, add),
    ),
    last && el("details.fold", el("summary", counted(items.length, "score")), scoreTable(items, again)),
    el("p.soft.small", "0 is no pain, and 10 the worst imaginable. ", since_first && source),
  );
  showTrial(trial);
}

function chart(items) {
  const [x, y] = [items.map(({ scored_at }) => localTime(scored_at)), items.map(({ score }) => score)];
  const layers = [
    { kind: "line", x, y, colour: "accent", style: "solid" },
    { kind: "points", x, y, colour: "accent", symbol: "dot" },
  ];
  return new Panel({ y_label: "Pain", layers }, AXES).node;
}

function scoreTable(items, onChange) {
  const columns = [
    ["When", ({ scored_at }) => moment(scored_at)],
    ["Pain", ({ score }) => score, "number"],
    ["Given for", ({ session_id }) => (session_id ? el("a", { href: `/sessions/${session_id}` }, "A session") : "A visit")],
    ["", ({ id }) => button("Remove", () => remove(`/pain/${id}`).then(onChange), "quiet.small")],
  ];
  return table(columns, items.toReversed(), { dense: true });
}

function showTrial(trial) {
  $("#cue-trial").hidden = !trial;
  if (!trial) return;
  const [answer, ...rest] = trial.sentences;
  const simulated = trial.simulated && tag("simulated", "simulated");
  const link = el("a", { href: `/sessions/${trial.session_id}` }, moment(trial.started_at));
  fill($("#cue-trial > div"), el("div.row", link, simulated), el("p", el("b", answer)), el("p.soft.small", rest.join(" ")));
}
