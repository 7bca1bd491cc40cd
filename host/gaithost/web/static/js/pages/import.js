import { ApiError, get, patch, post, remove } from "../api.js";
import { chooseColumns } from "../column_chooser.js";
import { $, button, el, fill, notice, onPress, toast } from "../dom.js";
import { counted, titleOf } from "../format.js";
import { field, option, setOptions, valuesOf } from "../forms.js";
import { keepInAddress, query } from "../page.js";
import { patientPicker } from "../patient_picker.js";
import { storedTable } from "../session_list.js";

const form = $("#options");
keepInAddress(form.elements.instrument, "instrument");
form.elements.instrument.closest("details").open ||= Boolean(form.elements.instrument.value);
const results = $("#imported > div");

/** An upload is a route and its files: each a field, a file and its path. */
async function send({ route, files }, values) {
  const body = new FormData();
  for (const [name, value] of Object.entries(values)) if (value) body.append(name, value);
  for (const file of files) body.append(...file);
  const tidy = (path) => path.normalize().replace(/\s+/g, " ").trim();
  const own = (name) => (route === "/imports" ? files.filter(([, , path]) => tidy(path) === name) : files);
  return [await post(route, body)].flat().map((outcome) => ({ ...outcome, route, files: own(outcome.file) }));
}

async function upload(route, files) {
  if (!files.length || !form.reportValidity()) return;
  // Taken now, so that a file whose columns are chosen later still goes to the patient that it was dropped for.
  const values = valuesOf(form);
  if ($("#own-columns").checked) {
    values.columns = await chooseColumns(files[0][1], {}, ({ columns }) => columns);
  }
  const place = el("div.stack.tight", el("p.soft", `Reading ${counted(files.length, "file")}…`));
  $("#imported").hidden = false;
  results.prepend(place);
  try {
    show(place, await send({ route, files }, values), values);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    fill(place, notice("bad", error.fields.undated_at ?? error.message));
  }
  place.scrollIntoView({ block: "nearest" });
}

function show(place, outcomes, values) {
  const again = () => show(place, outcomes, values);
  const stored = outcomes.flatMap(({ sessions }) => sessions);
  const failure = (outcome) => {
    const { file, error, question, files } = outcome;
    const text = error.includes(file) ? error : [el("b", el("bdi", file), ": "), error];
    if (!question || !files.length) return notice("bad", text);
    const onclick = () => answer(outcome, outcomes, values, again);
    return notice("warn", text, el("button.small.primary", { type: "button", onclick }, "Choose the columns"));
  };
  fill(
    place,
    !outcomes.length && notice("warn", "This folder holds no file of a kind that gaithost reads."),
    outcomes.filter(({ error }) => error).map(failure),
    rememberedNotices(outcomes, again),
    datingForm(stored, again),
    stored.length > 0 && storedTable(stored),
  );
}

/** Asks about one file. If the choice is remembered, the others that wait may be like it, and are tried again. */
async function answer(outcome, outcomes, values, again) {
  const about = { ...outcome.question, why: outcome.error, columns: values.columns, mayRemember: true };
  const remembered = await chooseColumns(outcome.files[0][1], about, async (choice) => {
    const [next] = await send(outcome, { ...values, ...choice });
    if (next.error && !next.sessions.length) throw Object.assign(new ApiError(next.error), next.question);
    Object.assign(outcome, next);
    return choice.remember;
  });
  again();
  for (const other of remembered ? outcomes.filter(({ question, files }) => question && files.length) : []) {
    Object.assign(other, ...(await send(other, values)));
    again();
  }
}

function rememberedNotices(outcomes, again) {
  const ids = new Set(outcomes.map(({ column_choice_id: id }) => id).filter(Boolean));
  return [...ids].map((id) => {
    const read = outcomes.filter(({ column_choice_id }) => column_choice_id === id);
    const forget = async () => {
      await remove(`/imports/column-choices/${id}`);
      for (const outcome of read) outcome.column_choice_id = null;
      again();
      toast("Such files will be asked about again. Delete any session that was read wrongly.");
    };
    const which = read.length > 1 ? `${read.length} files were` : [el("bdi", read[0].file), " was"];
    const text = [which, " read with the columns that were chosen for files like it."];
    return notice("", text, button("Forget that choice", forget, "small"));
  });
}

function datingForm(stored, again) {
  const undated = stored.filter(({ outcome, session }) => !session.started_at && outcome !== "in_bin");
  if (!undated.length) return null;
  const input = el("input", { type: "datetime-local", required: true });
  const save = async () => {
    if (!input.reportValidity()) return;
    const started_at = new Date(input.value).toISOString();
    for (const each of undated) {
      Object.assign(each.session, await patch(`/sessions/${each.session.id}`, { started_at }));
    }
    again();
  };
  const label = `${counted(undated.length, "session")} with no date. When was the walking done?`;
  return el("div.row.dating", field(label, input), button(undated.length > 1 ? "Date them all" : "Date it", save));
}

/** Each is a file and, if it comes from a folder, its path. */
const uploadAll = (files) =>
  upload(
    "/imports",
    files.map(([file, path = file.name]) => ["files", file, path]),
  );

/** The files in a dropped folder, with their paths. The server knows which of them may be recordings. */
async function filesIn(entry) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile) return [[await new Promise((...settle) => entry.file(...settle)), entry.fullPath.slice(1)]];
  const [reader, files] = [entry.createReader(), []];
  for (let batch; (batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length;) {
    files.push(...(await Promise.all(batch.map(filesIn))).flat());
  }
  return files;
}

// The whole window takes a drop: beside the box, the browser would leave the page and open the file.
addEventListener("dragover", (event) => {
  event.preventDefault();
  $("#drop").classList.add("over");
});
addEventListener("dragleave", () => $("#drop").classList.remove("over"));
addEventListener("drop", async (event) => {
  $("#drop").classList.remove("over");
  if (event.target.matches?.("#left, #right")) return;
  event.preventDefault();
  const items = [...event.dataTransfer.items].filter(({ kind }) => kind === "file");
  const found = items.map((item) =>
    item.webkitGetAsEntry()?.isDirectory ? filesIn(item.webkitGetAsEntry()) : [[item.getAsFile()]],
  );
  await uploadAll((await Promise.all(found)).flat());
});

$("#files").onchange = ({ target }) => {
  const files = [...target.files].map((file) => [file]);
  target.value = ""; // So that the same file can be chosen again, with other options.
  return uploadAll(files);
};
onPress($("#join"), () => {
  const files = ["left", "right"].map((side) => [side, $(`#${side}`).files[0]]);
  if (!files.every(([, file]) => file)) throw new ApiError("Choose a file for each leg first.");
  // Not awaited, so that the button works again after a question was cancelled.
  upload(
    "/imports/legs",
    files.map(([side, file]) => [side, file, file.name]),
  );
});

const [devices] = await Promise.all([get("/devices"), patientPicker(form.elements.patient_id, query.get("patient"))]);
setOptions(
  form.elements.device_id,
  devices.map(({ id, name, instrument }) => option(id, `${name} (${titleOf(instrument)})`)),
);
form.elements.device_id.value = devices.find(({ id }) => id === +query.get("device"))?.id ?? "";
