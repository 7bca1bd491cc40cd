import { ApiError, get, post } from "../api.js";
import { $, el, fill, notice, onPress } from "../dom.js";
import { counted, titleOf } from "../format.js";
import { option, setOptions, valuesOf } from "../forms.js";
import { query } from "../page.js";
import { patientPicker } from "../patient_picker.js";
import { storedTable } from "../session_list.js";

const form = $("#options");
const results = $("#imported > div");

async function upload(path, files) {
  if (!files.length || !form.reportValidity()) return;
  const body = new FormData();
  for (const [name, value] of Object.entries(valuesOf(form))) if (value) body.append(name, value);
  for (const [field, file, path = file.name] of files) body.append(field, file, path);
  const place = el("div.stack.tight", el("p.soft", `Reading ${counted(files.length, "file")}…`));
  $("#imported").hidden = false;
  results.prepend(place);
  try {
    const imported = [await post(path, body)].flat();
    const stored = imported.flatMap(({ sessions }) => sessions);
    const failure = ({ file, error }) =>
      notice("bad", error.includes(file) ? error : [el("b", el("bdi", file), ": "), error]);
    fill(
      place,
      !imported.length && notice("warn", "This folder holds no file of a kind that gaithost reads."),
      imported.filter(({ error }) => error).map(failure),
      stored.length > 0 && storedTable(stored),
    );
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    fill(place, notice("bad", error.message));
  }
  place.scrollIntoView({ block: "nearest" });
}

/** Each is a file and, if it comes from a folder, its path. */
const uploadAll = (files) =>
  upload(
    "/imports",
    files.map((each) => ["files", ...each]),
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
  return upload("/imports/legs", files);
});

const [devices] = await Promise.all([get("/devices"), patientPicker(form.elements.patient_id, query.get("patient"))]);
setOptions(
  form.elements.device_id,
  devices.map(({ id, name, instrument }) => option(id, `${name} (${titleOf(instrument)})`)),
);
form.elements.device_id.value = devices.find(({ id }) => id === +query.get("device"))?.id ?? "";
