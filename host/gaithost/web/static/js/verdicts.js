// A change and its verdict. The server judges; this only shows it.
import { el, tag } from "./dom.js";
import { day } from "./format.js";

export const verdictTag = ({ verdict, direction }) => verdict && tag(verdict, { gain: "good", loss: "bad" }[direction]);

const amount = ({ change_text }, unit) => `${change_text} ${unit === "%" ? "points" : unit}`;

/** "+0.16 m/s since 6 March", with the reason for its verdict one press away. */
export function changeLine(change, unit, what, earlierLeaning) {
  const text = [el("b", amount(change, unit)), ` since ${what} (${day(change.since)}${earlierLeaning ? `: ${earlierLeaning}` : ""}) `, verdictTag(change)];
  if (!change.explanation) return el("p.small", text);
  const why = el("p.soft", change.explanation);
  return el("details.why.small", { open: change.verdict === "no verdict" && !what.includes("baseline") }, el("summary", text), why);
}
