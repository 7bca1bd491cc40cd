import { ApiError, get } from "../api.js";
import { extentOf, Panel } from "../charts/panel.js";
import { $, el, fill, notice, tag } from "../dom.js";
import { estimateTag, explained, leading, overLeaning } from "../figure_parts.js";
import { capital, dotted, duration, moment, titleOf } from "../format.js";
import { page } from "../page.js";
import { patientLink } from "../session_list.js";
import { table } from "../tables.js";
import { verdictTag } from "../verdicts.js";

const FOR_RESEARCHERS = /_(sa|ga|sr)_pct$/;
const [firstId, secondId] = page.given.session_ids;
// Two sessions may have begun in the same minute, or at no known time.
const dateOf = ({ started_at }, column) => `${["First", "Second"][column]}: ${moment(started_at, "time unknown")}`;

const head = (session, column) =>
  el(
    "section.card.stack.tight",
    el(
      "h2",
      el("a", { href: `/sessions/${session.id}` }, dateOf(session, column)),
      " ",
      session.simulated && tag("simulated", "simulated"),
    ),
    el(
      "p.soft.small",
      dotted(session.patient && patientLink(session.patient), duration(session.duration_s), session.conditions_text, session.place),
    ),
    session.error && notice("bad", session.error),
    session.no_figures && notice("warn", session.no_figures),
    session.warnings.map((warning) => notice("warn", warning)),
  );

/** The verdict, with its reason one press away. Where there is none to give, the reason is what matters. */
function judged(row) {
  if (!row.verdict || !row.explanation) return [verdictTag(row), " ", row.explanation || capital(row.remark)];
  const summary = el("summary.whole-words", verdictTag(row));
  return el("details.why", { open: row.verdict === "no verdict" }, summary, el("p", row.explanation));
}

function showFigures({ first, second, rows, differences }) {
  const isUnlike = differences.length > 0;
  const columns = [
    ["Figure", (row) => explained([row.label, estimateTag(row)], row.meaning)],
    [dateOf(first, 0), (row) => overLeaning(row.first, row.leanings[0]), "number"],
    [dateOf(second, 1), (row) => overLeaning(row.second, row.leanings[1]), "number"],
    ["Change", (row) => el("b", row.change_text), "number"],
    ["Unit", (row) => row.unit, "soft"],
    ["", (row) => (isUnlike ? capital(row.remark) : judged(row)), "soft.small"],
  ];
  const known = rows.filter((row) => [row.first, row.second].some((text) => text && text !== "–"));
  const mainNames = new Set(leading({ speed: first.speed ?? second.speed, headline: second.headline }).map(({ name }) => name));
  const main = [...mainNames].flatMap((name) => known.filter((row) => row.name === name));
  const others = known.filter(({ name }) => !mainNames.has(name) && !FOR_RESEARCHERS.test(name));
  fill($("#figures"), table(columns, main, { empty: "Neither session has figures." }));
  fill($("#other-figures"), table(columns, others, { dense: true }));
  const unlike = `These walks were not alike, so no change is judged: ${differences.join("; ")}.`;
  fill($("#unlike"), isUnlike && notice("warn", unlike));
}

/** Each panel beside its twin, on one scale, so that what looks larger is larger. */
function chartPair(charts, sessions) {
  const key = ({ title, y_label }, row, panels) =>
    `${title}/${y_label}/${panels.slice(0, row).filter((other) => other.y_label === y_label).length}`;
  const [left, right] = charts.map((chart) => new Map(chart?.panels.map((...each) => [key(...each), each[0]])));
  const twins = [...new Set([...left.keys(), ...right.keys()])].map((name) => [left.get(name), right.get(name)]);
  const draw = (pair) => {
    const present = pair.filter(Boolean);
    const axes = { y: sharedRange(present, "y"), x: present[0].equal_scales ? sharedRange(present, "x") : {} };
    return pair.map((panel) => (panel ? new Panel(panel, axes).node : el("p.empty", "Not in this session")));
  };
  const { title, timeline } = charts.find(Boolean);
  const dates = sessions.map((session, column) => el("h3.soft", dateOf(session, column)));
  const both = el(timeline ? "div.pair.timeline" : "div.pair", dates, twins.map(draw));
  // Raw signals say least about a change.
  return timeline ? el("details.card.fold.slim", el("summary", title), both) : el("section.card.stack", el("h2", title), both);
}

function sharedRange(panels, axis) {
  const [low, high] = extentOf(panels, axis) ?? [0, 0];
  const margin = 0.06 * (high - low);
  const fromZero = panels[0].layers.some(({ kind }) => kind === "bars");
  return margin ? { range: [fromZero ? 0 : low - margin, high + margin] } : {};
}

try {
  const compared = await get(`/sessions/${firstId}/beside/${secondId}`);
  const sessions = [compared.first, compared.second];
  fill($("#facts"), titleOf(compared.first.instrument));
  fill($("#heads"), sessions.map(head));
  showFigures(compared);
  const both = await Promise.all(sessions.map(({ id, error }) => (error ? [] : get(`/sessions/${id}/charts`))));
  const names = [...new Set(both.flat().map(({ name }) => name))];
  fill(
    $("#charts"),
    names.map((name) =>
      chartPair(
        both.map((charts) => charts.find((chart) => chart.name === name)),
        sessions,
      ),
    ),
  );
} catch (error) {
  if (!(error instanceof ApiError)) throw error;
  fill($("main"), $("h1"), notice("bad", error.message));
}
