// Tables, and lists that come from the server a page at a time.
import { get, newestOnly } from "./api.js";
import { $, button, el, fill } from "./dom.js";
import { fixed } from "./format.js";

const PAGE_SIZE = 25;

/**
 * A column is [heading, cell(row), classes]. A click anywhere on a row follows its `a.main`.
 * On a phone each row becomes a block: its first headed cell is the title, and the others carry their headings.
 */
export function table(columns, rows, { empty = "Nothing here yet.", dense = false } = {}) {
  if (!rows.length) return el("p.empty", empty);
  const shown = columns.filter(Boolean);
  const heading = ([text, , classes = ""]) => (text ? el(`th.${classes}`, { scope: "col" }, text) : el("td"));
  const titleAt = shown.findIndex(([text]) => text);
  const headings = shown.map(([text]) => el("span", text).textContent);
  const line = (row) => {
    const cells = shown.map(([, cell, classes = ""], at) =>
      at === titleAt
        ? el(`td.row-title.${classes}`, cell(row))
        : el(`td.${classes}`, { "data-heading": headings[at] || null }, cell(row)),
    );
    return clickable(el("tr", cells));
  };
  const whole = el(
    dense ? "table.stacking.dense" : "table.stacking",
    el("thead", el("tr", shown.map(heading))),
    el("tbody", rows.map(line)),
  );
  return scrolling(whole);
}

/** It takes the focus, so that the arrow keys can scroll it. */
export const scrolling = (content, classes = "") => el(`div.scrolls.${classes}`, { tabindex: 0 }, content);

function clickable(line) {
  const link = $("a.main", line);
  if (!link) return line;
  line.classList.add("opens");
  line.addEventListener("click", ({ target }) => {
    if (!target.closest("a, button, input, label, select") && getSelection().isCollapsed) link.click();
  });
  return line;
}

export function pager(offset, size, total, goTo) {
  if (total <= size) return null;
  const turn = (text, to) =>
    Object.assign(
      button(text, () => goTo(to), "small"),
      { disabled: to < 0 || to >= total },
    );
  const place = `${fixed(offset + 1, 0)} to ${fixed(Math.min(offset + size, total), 0)} of ${fixed(total, 0)}`;
  return el(
    "div.row.end.spaced",
    el("span.soft.small", place),
    turn("Previous", offset - size),
    turn("Next", offset + size),
  );
}

/** Gives a function that loads the list into `place`: from that offset, or else the page in view again. */
export function pagedList(place, path, filters, draw, limit = PAGE_SIZE) {
  let inView = 0;
  const load = newestOnly(
    (offset = inView) => get(path, { ...filters(), limit, offset }),
    ({ items, total }, offset = inView) => {
      if (offset && !items.length) return load(0);
      inView = offset;
      fill(place, draw(items, total), pager(offset, limit, total, load));
    },
  );
  return load;
}
