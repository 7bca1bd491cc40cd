// A canvas that fills its place, stays sharp, and follows the theme; and a pen to draw on it.
import { el } from "../dom.js";
import { colour } from "../page.js";

let colours = {};
addEventListener("themechange", () => (colours = {}));
const colourOf = (name) => (colours[name] ??= colour(name));

/** Sizes are CSS pixels, colours are the theme's names, and a point is [x, y]. A null point breaks a line. */
class Pen {
  constructor(context, width, height) {
    Object.assign(this, { context, width, height });
    Object.assign(context, { lineCap: "round", lineJoin: "round", textBaseline: "middle" });
  }

  #trace(points) {
    const { context } = this;
    let isDown = false;
    context.beginPath();
    for (const point of points) {
      if (point) context[isDown ? "lineTo" : "moveTo"](point[0], point[1]);
      isDown = Boolean(point);
    }
  }

  #fill(name, alpha) {
    Object.assign(this.context, { fillStyle: colourOf(name), globalAlpha: alpha });
    this.context.fill();
  }

  line(points, name, { width = 1, alpha = 1, dash = [] } = {}) {
    this.#trace(points);
    Object.assign(this.context, { strokeStyle: colourOf(name), lineWidth: width, globalAlpha: alpha });
    this.context.setLineDash(dash);
    this.context.stroke();
  }

  area(points, name, alpha = 1) {
    this.#trace(points);
    this.#fill(name, alpha);
  }

  box([x, y], [toX, toY], name, { alpha = 1, radius = 0 } = {}) {
    this.context.beginPath();
    this.context.roundRect(x, y, toX - x, toY - y, radius);
    this.#fill(name, alpha);
  }

  dot([x, y], radius, name, alpha = 1) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.#fill(name, alpha);
  }

  /** As in a stored session's charts: a heel strike points down, a toe off up, and a mid-swing is a dot. */
  event([x, y], kind, size, name) {
    const down = { HS: size, TO: -size }[kind];
    if (down) this.area([[x, y + 1.4 * down], [x + 1.3 * size, y - down], [x - 1.3 * size, y - down]], name);
    else this.dot([x, y], size, name);
  }

  text([x, y], text, { name = "soft", align = "center", size = 12 } = {}) {
    Object.assign(this.context, { fillStyle: colourOf(name), globalAlpha: 1, textAlign: align, font: `${size}px system-ui, sans-serif` });
    this.context.fillText(text, x, y);
  }

  message(text) {
    this.text([this.width / 2, this.height / 2], text, { size: 15 });
  }

  within([x, y], [toX, toY], draw) {
    this.context.save();
    this.context.beginPath();
    this.context.rect(x, y, toX - x, toY - y);
    this.context.clip();
    draw();
    this.context.restore();
  }
}

/** `show(...values)` calls `draw(pen, ...values)`, and `again()` does so with the last ones. */
export function picture(label, draw) {
  const canvas = el("canvas", { role: "img", "aria-label": label });
  const context = canvas.getContext("2d");
  let [shown, width, height] = [null, 0, 0];

  function again() {
    if (!shown || !width || !height) return;
    const [across, down] = [width, height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, width, height);
    draw(new Pen(context, width, height), ...shown);
  }

  new ResizeObserver(([{ contentRect }]) => {
    ({ width, height } = contentRect);
    again();
  }).observe(canvas);
  addEventListener("themechange", again);
  const show = (...values) => {
    shown = values;
    again();
  };
  return { node: el("div.picture", canvas), canvas, show, again };
}

export const scale = (from, to, start, end) => (value) => start + ((value - from) / (to - from)) * (end - start);

/** Millimetres (right and forward positive) to pixels, at the largest equal scale that shows the box. */
export function floorPlan(pen, [left, back, right, front], margin = 8) {
  const perMm = Math.min((pen.width - 2 * margin) / (right - left), (pen.height - 2 * margin) / (front - back));
  const at = (x, y) =>
    x == null || y == null ? null : [pen.width / 2 + (x - (left + right) / 2) * perMm, pen.height / 2 - (y - (back + front) / 2) * perMm];
  return Object.assign(at, { perMm });
}

/** Level lines at round values, labelled at the left. */
export function levels(pen, y, [low, high], [left, right], unit) {
  const rough = ((high - low) * 44) / Math.abs(y(high) - y(low));
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((times) => times * power >= rough);
  for (let value = Math.ceil(low / step) * step; value <= high; value += step) {
    pen.line([[left, y(value)], [right, y(value)]], value ? "line" : "muted");
    pen.text([left - 6, y(value)], `${value + 0}${unit}`.replace("-", "−"), { align: "right" });
  }
}
