// The pieces that views are made of. Each gives its `node`, and `show` to set its value.
import { el, fill } from "../dom.js";
import { fixed } from "../format.js";
import { page } from "../page.js";

export function clock(seconds) {
  const [hours, minutes, rest] = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(Math.floor);
  const two = (number) => String(number).padStart(2, "0");
  return hours ? `${hours}:${two(minutes)}:${two(rest)}` : `${minutes}:${two(rest)}`;
}

/** Frames come many times a second: the page is touched only for a new value. */
export function whenChanged(show) {
  let shown;
  return (...values) => {
    const now = JSON.stringify(values);
    if (now !== shown) show(...values);
    shown = now;
  };
}

/** What a figure means, in small print. */
export const meaning = (name, lead = "") => el("p.soft.small.meaning", lead, page.given.meanings[name]);

export function panel(title, { area, classes = "", beside } = {}, ...content) {
  const style = area && `grid-area: ${area}`;
  return el(`section.card.panel.${classes}`, { style, "aria-label": title }, el("header", el("h2", title), beside), content);
}

/** Entries are [sign, colour, text]. */
export const key = (...entries) =>
  el("div.key", entries.map(([sign, colour, text]) => el("span", el("i", { style: `color: var(--${colour})` }, sign), text)));

export function reading(name, unit = "", classes = "") {
  const node = el(`p.reading.${classes}`, { "data-name": name });
  const show = whenChanged((value, decimals = 0, shownUnit = unit) => {
    node.dataset.value = value ?? "";
    fill(node, fixed(value, decimals), shownUnit && el("small", shownUnit));
  });
  show(null);
  return { node, show };
}

/** A bar from 0 to 100. */
export function meter(label) {
  const node = el("div.meter", el("i"));
  const show = (percent) => {
    const isKnown = percent != null;
    const share = Math.max(0, Math.min(100, percent ?? 0));
    node.firstChild.hidden = !isKnown;
    // To a screen reader, a meter must have a value.
    node.setAttribute("role", isKnown ? "meter" : "img");
    node.ariaLabel = isKnown ? label : `${label}: not known`;
    node.ariaValueNow = isKnown ? Math.round(share) : null;
    node.style.setProperty("--share", `${share}%`);
  };
  show(null);
  return { node, show };
}

export function uprightMeter(name, label) {
  const [bar, value, caption] = [meter(label), el("b", { "data-name": name }), el("span")];
  const show = whenChanged((percent, whyUnknown) => {
    bar.show(percent);
    value.dataset.value = percent ?? "";
    fill(value, percent == null ? "–" : `${fixed(percent, 0)}%`);
    fill(caption, whyUnknown || label);
  });
  return { node: el("div.upright", value, bar.node, caption), show };
}

/** "left (injured)", or "left" where the injured side is not known. */
const legName = (side, injured) => (injured ? `${side} (${side === injured ? "injured" : "healthy"})` : side);

/** A mark that leans to the side with more. `limitPct` is at each end, and `told(leg, percent)` words it. */
export function seesaw(name, label, limitPct, told, injured) {
  const [bar, value] = [meter(label), el("b", { "data-name": name })];
  const show = whenChanged((percent) => {
    const side = percent < 0 ? "left" : "right";
    bar.show(percent == null ? null : 50 + (50 * percent) / limitPct);
    bar.node.style.setProperty("--tone", `var(--${side})`);
    value.dataset.value = percent ?? "";
    fill(value, percent == null ? "–" : Math.abs(percent) < 0.5 ? "even" : told(legName(side, injured), Math.abs(percent)));
  });
  return { node: el("div.seesaw", el("div.heading", label, value), el("b.left", "L"), bar.node, el("b.right", "R")), show };
}

export function lamp(name) {
  const node = el("span.lamp", { "data-name": name, "data-on": "false" });
  return { node, show: whenChanged((on) => (node.dataset.on = on)) };
}

/** Two or more buttons of which one is pressed. `value` is that one's name. */
export function choice(labels, changed) {
  const chosen = { value: Object.keys(labels)[0], node: el("div.row") };
  const choose = (value) => {
    chosen.value = value;
    for (const button of chosen.node.children) button.ariaPressed = String(button.value === value);
  };
  const onclick = ({ target }) => {
    choose(target.value);
    changed();
  };
  fill(chosen.node, Object.entries(labels).map(([value, text]) => el("button.small", { type: "button", value, onclick }, text)));
  choose(chosen.value);
  return chosen;
}
