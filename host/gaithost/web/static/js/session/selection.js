// Which part of the recording is analysed. The choice is kept beside the recording, which never changes.
import { ApiError } from "../api.js";
import { button, el, notice } from "../dom.js";

const spanText = ([start, end]) => `${+start.toFixed(1)} to ${+end.toFixed(1)} s`;

/** A layer that shades what is not analysed. */
export function leftOut({ options: { span, exclude }, duration_s }) {
  const outside = span
    ? [
        [0, span[0]],
        [span[1], duration_s],
      ]
    : [];
  const spans = [...outside, ...exclude].filter(([start, end]) => end > start);
  return spans.length ? [{ kind: "shading", spans, label: "Not analysed", colour: "bad" }] : [];
}

export function selectionNotices({ options: { span, exclude } }, change) {
  const undo = (text, options) => button(text, () => change({ options }), "small");
  const without = (part) => ({ exclude: exclude.filter((other) => other !== part) });
  return [
    span && notice("", `Only ${spanText(span)} is analysed.`, undo("Analyse all", { span: null })),
    exclude.map((part) => notice("", `${spanText(part)} is left out.`, undo("Put back", without(part)))),
  ];
}

export function selectionTools(timeline, session, change) {
  const [from, to] = ["From", "To"].map((name) =>
    el("input.short", { type: "number", step: "any", min: 0, "aria-label": `${name}, in seconds` }),
  );
  const typed = () => [from.valueAsNumber, to.valueAsNumber];
  const chosen = () => {
    const [start, end] = typed();
    if (!(start < end)) throw new ApiError("A part must end after it starts.");
    if (start <= 0 && end >= +session.duration_s.toFixed(1)) {
      throw new ApiError("Choose a part first: drag across the chart, or type its start and end.");
    }
    return [start, end];
  };
  const follow = () => ([from.value, to.value] = timeline.view.map((edge) => +edge.toFixed(1)));
  timeline.addEventListener("view", follow);
  follow();
  const only = button("Analyse only this part", () => change({ options: { span: chosen() } }), "small");
  const without = () => change({ options: { exclude: [...session.options.exclude, chosen()] } });
  return el(
    "div.heading.span-tools",
    el("span.soft.small", "Drag across the chart to zoom in on a part."),
    el("div.row", from, "to", to, "s", only, button("Leave this part out", without, "small")),
  );
}
