// What every page that shows a figure says about it.
import { el, tag } from "./dom.js";
import { capital } from "./format.js";

export const estimateTag = (row) => row.estimated && [" ", tag("estimate")];

/** A table's first cell: the figure's name over what it means. */
export const explained = (name, meaning) => [name, meaning && el("div.soft.small", meaning)];

/** A value, over which leg and which way if it is a difference between the legs. */
export const overLeaning = (text, leaning) => [text, leaning && el("div.small.leaning", capital(leaning))];

/** The number behind a leaning. An index is a share of the legs' mean, so it differs from the "30% longer" above it. */
export const behindLeaning = (name, text) => `${name.endsWith("_si_pct") ? "Index " : ""}${text}%`;

/** A session's main figures. The patient's own speed leads wherever it is known. */
export const leading = ({ speed, headline }) =>
  speed ? [speed, ...headline.filter(({ name }) => name !== speed.name)] : headline;
