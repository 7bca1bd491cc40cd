// One panel of a chart, drawn by plotly. It follows the theme, its own size, and the choice of event labels.
import { onTheClock } from "../clock.js";
import { $$, el, fill } from "../dom.js";
import { colour, page } from "../page.js";
import { keyOf, traceOf } from "./traces.js";

const CONFIG = { displayModeBar: false, doubleClick: false, showTips: false, showAxisRangeEntryBoxes: false };
const panels = new WeakMap();

export function redrawPanels() {
  for (const node of $$("figure.panel")) panels.get(node).draw();
}
addEventListener("themechange", redrawPanels);

export class Panel {
  #plot = el("div.plot", { role: "img" });
  #legend = el("div.legend");
  #handlers;
  #isDrawn = false;

  /** `axes.x` and `axes.y` are added to plotly's axes. `handlers` take plotly's events, by name. */
  constructor(data, axes = {}, handlers = {}) {
    Object.assign(this, { data, axes });
    this.#handlers = handlers;
    this.#plot.classList.toggle("square", Boolean(data.equal_scales));
    this.#plot.ariaLabel = [data.title, data.y_label, data.clock_label || data.x_label].filter(Boolean).join("; ");
    this.node = el("figure.panel", data.title && el("figcaption", data.title), this.#plot, this.#legend);
    panels.set(this.node, this);
    // This also makes the first drawing, once the panel has a place on the page.
    const sizes = new ResizeObserver(() => {
      if (this.node.isConnected) return this.draw();
      sizes.disconnect();
      Plotly.purge(this.#plot);
    });
    sizes.observe(this.#plot);
  }

  draw() {
    if (!this.#plot.clientWidth) return;
    const layers = this.data.layers.filter((layer) => page.preferences.event_labels || !layer.is_event);
    Plotly.react(this.#plot, ...onTheClock(this.data, layers.map(traceOf), this.#layout()), CONFIG);
    const labelled = new Map(layers.filter(({ label }) => label).map((layer) => [layer.label, keyOf(layer)]));
    const entry = ([label, key]) =>
      el("span", el("i", { style: `color: ${key.colour}`, "aria-hidden": "true" }, key.sign), label);
    fill(this.#legend, [...labelled].map(entry));
    if (this.#isDrawn) return;
    this.#isDrawn = true;
    for (const [name, handler] of Object.entries(this.#handlers)) this.#plot.on(`plotly_${name}`, handler);
  }

  #layout() {
    const { x_label, y_label, y_range, equal_scales } = this.data;
    const axis = (text) => ({
      title: { text, standoff: 6, font: { size: 11 } },
      gridcolor: colour("well"),
      zerolinecolor: colour("line"),
      fixedrange: true,
    });
    return {
      width: this.#plot.clientWidth,
      height: this.#plot.clientHeight,
      margin: { l: 58, r: 12, t: 8, b: x_label ? 42 : 26 },
      font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: colour("soft") },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      showlegend: false,
      // Without dragging, a finger on the chart scrolls the page.
      dragmode: this.#handlers.relayout ? "zoom" : false,
      hovermode: "closest",
      hoverlabel: { bgcolor: colour("card"), bordercolor: colour("line"), font: { color: colour("ink") } },
      xaxis: { ...axis(x_label), anchor: "y2", zeroline: false, hoverformat: ".2~f", ...structuredClone(this.axes.x) },
      yaxis: { visible: false, range: [0, 1], fixedrange: true },
      yaxis2: {
        ...axis(y_label),
        overlaying: "y",
        tickmode: "auto",
        hoverformat: ",.2~f",
        ...(y_range && { range: [...y_range] }),
        ...(equal_scales && { scaleanchor: "x" }),
        ...structuredClone(this.axes.y),
      },
    };
  }
}

/** The least and greatest value along "x" or "y" in these panels' layers, or null if they have none. */
export function extentOf(panelsData, axis) {
  const parts = axis === "x" ? ["x", "spans"] : ["y", "low", "high"];
  const drawn = (layers) => layers.flatMap((layer) => parts.flatMap((part) => layer[part]?.flat() ?? []));
  const values = panelsData
    .flatMap(({ layers, y_range }) => (axis === "y" && y_range) || drawn(layers))
    .filter(Number.isFinite);
  return values.length ? [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))] : null;
}
