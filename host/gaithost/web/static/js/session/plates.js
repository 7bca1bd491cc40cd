// Force plates: instructions, the two indicators, and the cycles to analyse (Spelitz 2020, 8.1.2 and 8.4).
import { ApiError, get } from "../api.js";
import { $, $$, el, fill } from "../dom.js";
import { capital, counted, fixed } from "../format.js";
import { onSubmit, setValues } from "../forms.js";
import { showBeforeAfter } from "./before_after.js";
import { leanBar } from "./figures.js";

export async function showPlates(session, change) {
  const choose = (cycles) => change({ options: { settings: { cycles } } });
  onSubmit($("#cycles"), ({ first, last }) => {
    if (last != null && last < first) throw new ApiError("The last cycle cannot come before the first.");
    return choose(`${first ?? 1}-${last ?? ""}`);
  });
  for (const shortcut of $$("[data-cycles]")) shortcut.onclick = () => choose(shortcut.dataset.cycles);
  if (session.error) return;

  const { instructions = [], cycles = [], cycle_count = 0 } = await get(`/sessions/${session.id}/result`);
  setValues($("#cycles"), { first: cycles[0]?.cycle, last: cycles.at(-1)?.cycle });
  $("#cycle-count").textContent =
    `The figures and charts are of ${cycles.length} of the ${counted(cycle_count, "cycle")}.`;
  for (const side of ["left", "right"]) {
    const own = instructions.filter((each) => each.side === side);
    const none = el("p.soft", cycles.length ? "Nothing to correct." : "No cycles to judge.");
    fill($(`#${side}-instructions`), own.length ? own.map(instruction) : none);
  }
  fill($("#indicators"), balance(session.metrics.force_difference_pct), support(session.metrics.support_ratio_pct));
  await showBeforeAfter(session, change);
}

const instruction = ({ side, instruction: text, reason, measured_pct, limit_pct }) =>
  el(
    "div.instruction",
    { style: `--side: var(--${side})` },
    el("b", text),
    el("div.soft.small", `${capital(reason)}: ${fixed(measured_pct, 0)}%, with the limit set at ${limit_pct}%`),
  );

function indicator(title, metric, text, bar) {
  const isKnown = metric?.value != null;
  const said = isKnown ? text(metric.value) : capital(metric?.reason ?? "not measured");
  return el(
    "div.stack.tight",
    el("div.heading", el("h3", title), el("span.soft.small", said)),
    isKnown && bar(metric.value),
  );
}

function balance(metric) {
  const text = (pct) =>
    Math.round(pct) ? `${fixed(Math.abs(pct), 0)}% more force on the ${pct < 0 ? "left" : "right"}` : "Even";
  return indicator("Balance", metric, text, (pct) => leanBar(pct / 100));
}

function support(metric) {
  const bar = (pct) => el("progress", { value: pct, max: 100, "aria-label": "Support" });
  return indicator("Support", metric, (pct) => `The harness carries ${fixed(pct, 0)}% of the weight`, bar);
}
