// Gait labels are stored as `hemiplegic_left`, and read as "Hemiplegic left".
import { get } from "./api.js";
import { $, fill } from "./dom.js";
import { words } from "./format.js";
import { option } from "./forms.js";

let known = [];

/** Fills the list that the label boxes suggest from, and gives each label with how much it is used. */
export async function offerLabels() {
  const labels = await get("/labels");
  known = labels.map(({ label }) => label);
  fill($("#labels"), [...new Set(known.map(words))].map((text) => option(text)));
  return labels;
}

/** What to store for the typed words. A known label keeps its spelling, or a model would learn one gait as two. */
export function storedLabel(typed, present) {
  const readsAlike = (label) => label && words(label).toLowerCase() === words(typed.trim()).toLowerCase();
  return [...known, present].find(readsAlike) ?? (typed.trim() || null);
}

/** A sentence of the model's, with the labels that it names in words. */
export const withLabelsInWords = (sentence) => sentence.replace(/(?<=\p{L})_(?=\p{L})/gu, " ");
