// Panels that stack on the recording's clock and zoom together. A long signal is fetched again for the part in view.
import { get, newestOnly } from "../api.js";
import { el } from "../dom.js";
import { extentOf, Panel } from "./panel.js";

const SHORTEST_VIEW_S = 0.2;
const MOST_EVENTS_IN_VIEW = 300;

export class Timeline extends EventTarget {
  #panels;
  #chart;
  #overlay;
  #fetchDetail;

  /** `path` gives the chart from the API. `overlay` is layers to add to every panel. Fires `view` on a zoom. */
  constructor(chart, path, { whole, overlay = [] } = {}) {
    super();
    this.whole = this.view = whole ?? extentOf(chart.panels, "x") ?? [0, 1];
    [this.#chart, this.#overlay] = [chart, overlay];
    const handlers = {
      relayout: (change) =>
        "xaxis.range[0]" in change && this.show([change["xaxis.range[0]"], change["xaxis.range[1]"]]),
      doubleclick: () => this.show(this.whole),
    };
    this.#panels = chart.panels.map((_, row) => new Panel(this.#panelData(chart, row), this.#axes(), handlers));
    this.#fetchDetail = newestOnly(
      () => (this.isZoomed ? get(path, this.query) : chart),
      (detail) => this.#draw(detail),
    );
    this.node = el(
      "div.stack.timeline",
      this.#panels.map(({ node }) => node),
    );
  }

  get isZoomed() {
    return this.view[0] > this.whole[0] || this.view[1] < this.whole[1];
  }

  get query() {
    return this.isZoomed ? { start_s: this.view[0], end_s: this.view[1] } : {};
  }

  async show([start, end]) {
    const [first, last] = this.whole;
    const length = Math.min(Math.max(end - start, SHORTEST_VIEW_S), last - first);
    const from = Math.min(Math.max(start, first), last - length);
    this.view = length === last - first ? this.whole : [from, from + length];
    this.dispatchEvent(new Event("view"));
    this.#draw(this.#chart);
    if (this.#chart.panels.some(({ layers }) => layers.some(({ thinned }) => thinned))) await this.#fetchDetail();
  }

  zoom(factor) {
    const [middle, half] = [(this.view[0] + this.view[1]) / 2, (this.view[1] - this.view[0]) / 2 / factor];
    return this.show([middle - half, middle + half]);
  }

  pan(share) {
    return this.show(this.view.map((edge) => edge + share * (this.view[1] - this.view[0])));
  }

  #axes() {
    return { x: { range: this.view, fixedrange: false, exponentformat: "none" } };
  }

  #panelData(chart, row) {
    const panel = chart.panels[row];
    const x_label = row === chart.panels.length - 1 ? panel.x_label : "";
    return { ...panel, x_label, layers: [...this.#overlay, ...panel.layers.map((layer) => this.#legible(layer))] };
  }

  /** Hundreds of event labels would only blot the signal, and are slow to draw. */
  #legible(layer) {
    if (!layer.is_event) return layer;
    const rows = [...layer.x.keys()].filter((row) => layer.x[row] >= this.view[0] && layer.x[row] <= this.view[1]);
    if (layer.thinned || rows.length > MOST_EVENTS_IN_VIEW)
      return { ...layer, x: [], y: [], label: "Zoom in to see the events" };
    return { ...layer, x: rows.map((row) => layer.x[row]), y: rows.map((row) => layer.y[row]) };
  }

  #draw(chart) {
    this.#panels.forEach((panel, row) =>
      Object.assign(panel, { data: this.#panelData(chart, row), axes: this.#axes() }).draw(),
    );
  }
}
