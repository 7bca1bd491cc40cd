// The preview of a file, in which the therapist says what each column holds and in which unit.
import { ApiError, post } from "./api.js";
import { $, el, fill } from "./dom.js";
import { ask, option, setOptions } from "./forms.js";

const AS_USUAL = "usual";
const dialog = $("#columns");
const { elements } = $("form", dialog);

/**
 * Gives what `send({columns, remember})` answers. `sensors` are names to choose the legs from; a refusal by `send`
 * may bring them too. After Cancel, the promise stays open.
 */
export async function chooseColumns(file, { why, sensors = [], columns, mayRemember = false }, send) {
  const body = new FormData();
  body.append("file", file);
  if (columns) body.append("columns", columns);
  const preview = await post("/imports/preview", body);
  const rows = preview.columns.map((column, place) => columnRow(column, place + 1, preview.signals));
  const update = () => {
    const timed = rows.some(({ signal }) => signal()?.name === "time");
    $("#rate").hidden = elements.rate_hz.disabled = timed;
    elements.rate_hz.required = !preview.has_clock;
    elements.rate_hz.placeholder = preview.has_clock ? "As the file has it" : "";
  };
  const list = $("#column-list");
  fill(
    list,
    rows.map(({ node }) => node),
  );
  list.onchange = () => {
    shareUnits(rows);
    update();
  };
  update();
  offerSensors(sensors);
  fill($("p", dialog), el("bdi", file.name), `: ${why ?? "choose the time and the signals."}`);
  const remember = mayRemember && preview.can_remember;
  elements.remember.closest("label").hidden = !remember;
  return ask(dialog, { rate_hz: preview.rate_hz, remember }, async ({ remember, ...others }) => {
    check(rows);
    const given = Object.entries(others).filter(([, value]) => value != null);
    const unused = rows.filter((row) => row.isUnused()).map(({ number }) => number);
    const pairs = [
      ...rows.map(({ pair }) => pair()),
      ...given.map((entry) => entry.join("=")),
      unused.length && `unused=${unused.join(" ")}`,
    ];
    try {
      return await send({ columns: pairs.filter(Boolean).join(","), remember });
    } catch (error) {
      if (error.sensors?.length) offerSensors(error.sensors);
      throw error;
    }
  });
}

function columnRow({ heading, values, signal: first, unit: firstUnit, is_known, is_kept }, number, signals) {
  const title = heading ? `${heading} (column ${number})` : `Column ${number}`;
  const groups = [...new Set(signals.map(({ group }) => group))].map((label) => {
    const own = signals.filter(({ group }) => group === label).map(({ name, label }) => option(name, label));
    return label ? el("optgroup", { label }, own) : own;
  });
  const holds = el(
    "select",
    { "aria-label": `${title} holds` },
    option("", "Not used"),
    is_kept && option(AS_USUAL, "As its heading says"),
    groups,
  );
  const unit = el("select", { "aria-label": `Unit of ${title}`, required: true });
  const signal = () => signals.find(({ name }) => name === holds.value);
  const offerUnits = () => {
    const units = signal()?.units ?? [];
    fill(
      unit,
      signal()?.name !== "time" && option("", "Choose the unit"),
      units.map(({ label }, place) => option(place, label)),
    );
    unit.hidden = unit.disabled = !units.length;
  };
  holds.value = first ?? (is_kept ? AS_USUAL : "");
  holds.addEventListener("change", offerUnits);
  offerUnits();
  if (firstUnit != null) unit.value = firstUnit;
  const pair = () => {
    if (!signal()) return null;
    const { suffix, scale } = signal().units[unit.value];
    return `${signal().name}${suffix}=${number}${scale === 1 ? "" : `*${scale}`}`;
  };
  const shown = el("div", el("b", el("bdi", heading || title)), el("div.soft.small", values.filter(Boolean).join("  ·  ")));
  const node = el("div.column-choice", { hidden: !heading && !values.some(Boolean) }, shown, holds, unit);
  return { node, number, title, signal, unit, pair, isUnused: () => is_known && !holds.value };
}

/** The axes of a sensor, and the two sides, nearly always have one unit. */
function shareUnits(rows) {
  const kind = ({ signal }) => signal()?.units[0].label;
  for (const row of rows.filter((each) => each.signal() && !each.unit.value)) {
    row.unit.value = rows.find((other) => kind(other) === kind(row) && other.unit.value)?.unit.value ?? "";
  }
}

function check(rows) {
  const chosen = rows.filter(({ signal }) => signal());
  for (const row of chosen) {
    const twin = chosen.find((other) => other.signal() === row.signal());
    if (twin !== row) throw new ApiError(`${twin.title} and ${row.title} cannot both be “${row.signal().label}”.`);
  }
  if (!$("#sensors").hidden && elements.left_sensor.value === elements.right_sensor.value) {
    throw new ApiError("", 422, { left_sensor: "Choose which sensor was on which leg." });
  }
}

function offerSensors(names) {
  $("#sensors").hidden = !names.length;
  for (const select of [elements.left_sensor, elements.right_sensor]) {
    setOptions(
      select,
      names.map((name) => option(name, name)),
    );
  }
  if (names.length) $("#sensors").scrollIntoView({ block: "nearest" });
}
