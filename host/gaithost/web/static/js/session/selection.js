// Which part of the recording is analysed. The choice is kept beside the recording, which never changes.
import { ApiError } from "../api.js";
import { clockOf } from "../clock.js";
import { button, el, notice } from "../dom.js";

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

export function selectionNotices(session, change) {
  const [{ span, exclude }, clock] = [session.options, clockOf(session)];
  const spanText = ([start, end]) => `${clock.text(start)} to ${clock.text(end)}${clock.unit}`;
  const undo = (text, options) => button(text, () => change({ options }), "small");
  const without = (part) => ({ exclude: exclude.filter((other) => other !== part) });
  return [
    span && notice("", `Only ${spanText(span)} is analysed.`, undo("Analyse all", { span: null })),
    exclude.map((part) => notice("", `${spanText(part)} is left out.`, undo("Put back", without(part)))),
  ];
}

export function selectionTools(timeline, session, change) {
  const clock = clockOf(session);
  const [from, to] = ["From", "To"].map((edge) => el("input", clock.field(edge)));
  const chosen = () => {
    const [start, end] = [from, to].map((field) => +Math.max(0, clock.fromField(field)).toFixed(1));
    if (!(start < end)) throw new ApiError("A part must end after it starts.");
    if (start < clock.slack_s && end > session.duration_s - clock.slack_s) {
      throw new ApiError("Choose a part first: drag across the chart, or type its start and end.");
    }
    return [start, end];
  };
  const follow = () => ([from.value, to.value] = timeline.view.map(clock.toField));
  timeline.addEventListener("view", follow);
  follow();
  const only = button("Analyse only this part", () => change({ options: { span: chosen() } }), "small");
  const without = () => change({ options: { exclude: [...session.options.exclude, chosen()] } });
  return el(
    "div.heading.span-tools",
    el("span.soft.small", "Drag across the chart to zoom in on a part."),
    el("div.row", from, "to", to, clock.unit, only, button("Leave this part out", without, "small")),
  );
}
