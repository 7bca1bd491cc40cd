// The smart walker's verdict on a step, the same live and afterwards.
import { el, tag } from "./dom.js";

export const FAILURES = { aborted: "Step aborted", injured_foot: "Injured foot did not move", healthy_foot: "Healthy foot did not move" };

export const stepVerdict = ({ failure }) =>
  failure in FAILURES ? [tag("Bad", "bad"), el("div.soft.small", FAILURES[failure])] : tag("Good", "good");
