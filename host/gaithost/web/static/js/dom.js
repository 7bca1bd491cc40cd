// Builds the page from nodes and text. Nothing is ever parsed as HTML, so names and notes stay text.

const TOAST_MS = 5000;

export const $ = (selector, within = document) => within.querySelector(selector);
export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];

const present = (children) =>
  children.flat(Infinity).filter((child) => child != null && child !== false && child !== "");

/** el("a.button.small", {href, onclick}, "Open"). The attributes may be left out; null and false are skipped. */
export function el(selector, ...rest) {
  const [name, ...classes] = selector.split(".");
  const node = document.createElement(name);
  node.classList.add(...classes.filter(Boolean));
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else if (value != null && value !== false) node.setAttribute(key, value === true ? "" : value);
  }
  node.append(...present(rest));
  return node;
}

export const fill = (node, ...children) => node.replaceChildren(...present(children));

/** Runs `action` on a click, and ignores further clicks until it has ended. */
export function onPress(node, action) {
  node.addEventListener("click", async (event) => {
    if (node.ariaBusy === "true") return;
    node.ariaBusy = "true";
    try {
      await action(event);
    } finally {
      node.ariaBusy = "false";
    }
  });
  return node;
}

export const button = (text, action, classes = "") =>
  onPress(el(`button.${classes}`, { type: "button" }, text), action);

/** Tones are good, bad, warn and simulated. */
export const tag = (text, tone = "") => el(`span.tag.${tone}`, text);
export const notice = (tone, text, ...buttons) =>
  el(`div.notice.heading.${tone}`, el("span", text), el("span.row", buttons));

/** A bad one stays until it is closed or another comes. */
export function toast(text, tone = "good") {
  const node = el(
    `div.toast.${tone}`,
    el("span", text),
    button("Close", () => node.remove(), "quiet.small"),
  );
  fill($("#toasts"), node);
  if (tone !== "bad") setTimeout(() => node.remove(), TOAST_MS);
}

/** Resolves to whether the user agreed. */
export function confirmed(question, detail, verb) {
  const dialog = el("dialog", { "aria-label": question });
  const buttons = [button("Cancel", () => dialog.close()), button(verb, () => dialog.close("yes"), "danger")];
  dialog.append(el("div.stack", el("h2", question), el("p", detail), el("div.row.end", buttons)));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}
