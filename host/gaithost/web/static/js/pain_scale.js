// The scale from 0 to 10, as one tap.
import { button, el } from "./dom.js";

export function scoreButtons(label, chosen, choose) {
  const one = (_, score) => Object.assign(button(String(score), () => choose(score)), { ariaPressed: String(score === chosen) });
  return el("div.pain-scale", { role: "group", "aria-label": label }, Array.from({ length: 11 }, one));
}
