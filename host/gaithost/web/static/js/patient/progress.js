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
// Spreads, counts and three of the four measures of symmetry are for researchers, who have the export.
const TOO_FINE = /_(sa|ga|sr)_pct$|(?<!^stride_time)_cv_pct$|^(left|right)_steps$|^(bouts|turns)$|_discrepancy_pct$/;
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
  const others = metrics.filter(
    (name) =>
      !names.includes(name) && !TOO_FINE.test(name) && !name.startsWith("right_") && !metrics.includes(`left_${name}`),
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
