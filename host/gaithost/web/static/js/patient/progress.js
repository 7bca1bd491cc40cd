// A patient's tests and figures visit by visit. What is chosen stays in the address, so Back and reload keep it.
import { get, newestOnly, patch, save, withQuery } from "../api.js";
import { $, fill } from "../dom.js";
import { day, titleOf } from "../format.js";
import { option, setOptions, setValues, valuesOf } from "../forms.js";
import { page, query } from "../page.js";
import { showAmongHealthy } from "./healthy.js";
import { seriesCard, SIDE, withoutSide } from "./series_card.js";

const path = `/patients/${page.given.patient.id}`;
const SHOWN_AT_FIRST = 3;
// The figures that a therapist may want to follow. The rest are for researchers, who have the export.
const WORTH_FOLLOWING = [
  "speed_m_s", "cadence_spm", "stride_length_m", "step_length_m", "swing_time_s", "double_support_pct",
  "swing_time_si_pct", "stance_time_si_pct", "step_length_si_pct", "range_of_motion_si_pct", "shank_range_deg",
  "extension_deg", "swing_ratio_pct", "support_ratio_pct", "heart_rate_bpm", "path_deviation_mm", "walking_time_s",
];
const filters = $("#filters");
let asked = { instrument: query.get("instrument"), metric: query.getAll("metric") };

/** Gives a function that shows the progress, and then tells `onShown`. `onBaseline` gets the changed patient. */
export function progressView(onShown, onBaseline) {
  const load = newestOnly(
    () => get(`${path}/progress`, chosen()),
    (progress) => {
      history.replaceState(null, "", withQuery(location.pathname, chosen()) + location.hash);
      showFigures(progress, (wanted) => load((asked = wanted)));
      fill($("#test-series"), progress.tests.map((series) => seriesCard([series])));
      showAmongHealthy(progress.among_healthy);
      showChoices(progress);
      return onShown(progress);
    },
  );
  setValues(filters, Object.fromEntries(query));
  $("#choices").open = Object.values(valuesOf(filters)).some(Boolean);
  filters.onchange = () => load();
  $("#baseline").onchange = async ({ target }) => onBaseline(await patch(path, { baseline_on: target.value || null }));
  return load;
}

const chosen = () => ({ ...asked, ...valuesOf(filters) });

function showChoices({ visits, series, tests, instrument }) {
  const { baseline_on } = page.given.patient;
  const days = [...new Set([...visits, baseline_on])].filter(Boolean).sort();
  setOptions($("#baseline"), days.map((each) => option(each, day(each))));
  $("#baseline").value = baseline_on ?? "";
  $("#choices").hidden = !$("#choices").open && !instrument && !tests.length;
  $("#report").hidden = !tests.length && !series.some(({ points }) => points.length);
  $("#report").onclick = () => save(`${path}/report.pdf`, chosen());
}

function showFigures(progress, choose) {
  const { instrument, instruments, series, metrics } = progress;
  const names = series.map(({ name }) => name);
  $("#progress").hidden = !instrument;
  $("#simulated").hidden = !progress.simulated;
  fill($("#instrument"), instruments.map((name) => option(name, titleOf(name), { selected: name === instrument })));
  $("#instrument").hidden = instruments.length < 2;
  $("#instrument").onchange = ({ target }) => choose({ instrument: target.value });

  const groups = [...Map.groupBy(series, ({ name }) => name.replace(SIDE, "side_")).values()];
  const known = groups.filter((group) => group.some(({ points }) => points.length));
  // What a machine set says nothing of the patient, so it gives up its place.
  const isTheMachines = ([{ points }]) => points.every(({ set_by_machine }) => set_by_machine);
  const cards = (known.length ? known.toSorted((one, other) => isTheMachines(one) - isTheMachines(other)) : groups).map(seriesCard);
  fill($("#series"), cards.slice(0, SHOWN_AT_FIRST));
  fill($("#more-series"), cards.slice(SHOWN_AT_FIRST));
  $("#more-figures").open ||= asked.metric?.length > 0;
  // A figure of each leg is offered once, and brings both.
  const others = WORTH_FOLLOWING.map((name) => (metrics.includes(`left_${name}`) ? `left_${name}` : name)).filter(
    (name) => metrics.includes(name) && !names.includes(name),
  );
  const choice = (name) => option(name, withoutSide(progress.metric_labels[name]));
  fill($("#metric"), option("", "Add a figure"), others.map(choice));
  $("#metric").onchange = ({ target: { value } }) => {
    const added = [value, value.replace(SIDE, "right_")].filter((name) => metrics.includes(name));
    return choose({ instrument, metric: [...new Set([...names, ...added])] });
  };
  $("#progress-png").hidden = !known.length;
  $("#progress-png").onclick = () => save(`${path}/charts/progress/image.png`, { instrument });
}
