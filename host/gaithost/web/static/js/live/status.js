// What is always in view: who walks, the clock, each link, and a veil over anything that is not live.
import { $, el, fill, notice, tag } from "../dom.js";
import { capital, dotted, titleOf } from "../format.js";
import { clock, whenChanged } from "./parts.js";

const WORST_FIRST = ["reconnecting", "stalled", "waiting", "live"];
const LINK_WORDS = { live: "Live", playing: "Playing", waiting: "Waiting", stalled: "Stalled", reconnecting: "Link lost", offline: "Unknown" };
const LOW_BATTERY_PCT = 15;
const SHOWN_MARKERS = 5;
let lastLinks = [];

const veil = whenChanged((state, title, detail, link) => {
  $("#stage").dataset.state = state;
  const button = link && el("a.button.primary.large", { href: link.href }, link.text);
  fill($("#veil"), el("div", el("h2", title), el("p.soft", detail), button));
});

const showLinks = whenChanged((links) => fill($("#links"), links.map(linkState)));
const showNotes = whenChanged((notes) => fill($("#notes"), notes.map((text) => notice("warn", text))));
const showWhat = whenChanged((instrument, simulated, isPlayback) =>
  fill($("#what"), titleOf(instrument), " ", simulated && tag("Simulated", "simulated"), " ", isPlayback && tag("Playback", "warn")),
);
const listMarkers = whenChanged((markers) =>
  fill($("#markers"), markers.map(({ time_s, text }) => el("li.tag", clock(time_s), " ", el("bdi", text)))),
);

function linkState({ name, side, state, lost_samples, is_board, battery_pct }) {
  const charge = battery_pct == null ? "Battery unknown" : `Battery ${battery_pct}%`;
  const battery = is_board && el(battery_pct != null && battery_pct <= LOW_BATTERY_PCT ? "span.alarming" : "span", charge);
  const lost = el(lost_samples ? "span.alarming" : "span", `${lost_samples} lost`);
  const title = el("span", el("b", LINK_WORDS[state]), " ", el(`span.${side ?? "soft"}`, side ? capital(side) : name));
  return el("div.link-state", { "data-state": state, title: name }, title, el("span.soft", dotted(lost, battery)));
}

function veilFor({ state, side, silent_s, is_board }) {
  const whose = side ? ` from the ${side} leg` : "";
  if (state === "waiting") return [`Waiting for samples${whose}…`];
  if (state === "stalled") return [`No samples${whose} for ${silent_s} s`, "Check the sensor and its link."];
  const meanwhile = is_board ? "What the board logs meanwhile will be fetched." : "What is sent meanwhile will be a gap.";
  return state === "live" ? [] : [`Link${whose} lost for ${silent_s} s`, `Reconnecting. ${meanwhile}`];
}

export function showHeading({ patient }) {
  fill($("#who"), el("bdi", patient?.name ?? "No patient"));
}

export function showStatus({ live, status }) {
  const time = clock(status.time_s ?? 0);
  if ($("#clock").textContent !== time) fill($("#clock"), time);
  $("#clock").dataset.timeS = status.time_s ?? "";
  showWhat(live.instrument, status.simulated, live.is_playback);
  // A stored walk must not pass for one that is happening.
  lastLinks = status.links.map((link) => (live.is_playback && link.state === "live" ? { ...link, state: "playing" } : link));
  showLinks(lastLinks);
  showNotes([status.problem, ...new Set(status.links.flatMap(({ notes }) => notes))].filter(Boolean));
  const worst = WORST_FIRST.map((state) => status.links.find((link) => link.state === state)).find(Boolean);
  if (live.state === "saving") veil("saving", "Saving…");
  else if (status.problem) veil("stalled", "No picture", "The recording goes on.");
  else veil(worst.state, ...veilFor(worst));
}

export function showMarkers({ markers, live, status }) {
  const passed = live.is_playback ? markers.filter(({ time_s }) => time_s <= status.time_s + 1) : markers;
  listMarkers(passed.slice(-SHOWN_MARKERS).reverse());
}

export function showOffline() {
  showLinks(lastLinks.map((link) => ({ ...link, state: "offline" })));
  veil("offline", "No connection to gaithost", "Trying again. If gaithost is still running, it is still recording.");
}

export function showEnd({ session_id, remark }) {
  const link = session_id ? { href: `/sessions/${session_id}`, text: "Open the session" } : { href: "/live", text: "Start again" };
  showLinks([]);
  showNotes([]);
  $("#stop").hidden = $("#marking").hidden = $("#cue").hidden = true;
  veil("ended", "This live session has ended", remark, link);
}
