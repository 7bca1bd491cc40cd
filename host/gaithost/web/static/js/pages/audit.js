import { get } from "../api.js";
import { $, el, tag } from "../dom.js";
import { moment, words } from "../format.js";
import { option, setOptions, valuesOf } from "../forms.js";
import { patientPicker } from "../patient_picker.js";
import { pagedList, table } from "../tables.js";

const TONES = { exported: "warn", deleted: "bad", erased: "bad", refused: "bad" };
const HAVE_PAGES = ["patients", "sessions", "devices"];

function subject({ subject: kind, subject_id: id, patient_id }) {
  if (!id) return words(kind);
  const text = `${words(kind.replace(/s$/, ""))} ${id}`;
  return [
    HAVE_PAGES.includes(kind) ? el("a", { href: `/${kind}/${id}` }, text) : text,
    patient_id &&
      kind !== "patients" && [" of ", el("a", { href: `/patients/${patient_id}` }, `patient ${patient_id}`)],
  ];
}

/** A change is logged with the names of its fields, such as `weight_kg, patient_id`. A user's name stays as it is. */
const inWords = ({ subject: kind, detail }) =>
  kind === "users" ? detail : detail?.replace(/_(id|kg|cm|m|s|pct)\b/g, "").replaceAll("_", " ");

const columns = [
  ["When", ({ at }) => moment(at), "whole-words"],
  ["Who", ({ username }) => el("bdi", username)],
  ["Did", ({ action }) => tag(words(action), TONES[action])],
  ["What", subject],
  ["Detail", inWords, "soft"],
  ["From", ({ address }) => address, "soft"],
];
const form = $("main form");
const draw = (entries) => table(columns, entries, { dense: true, empty: "No such entries." });
const load = pagedList($("#entries"), "/audit", () => valuesOf(form), draw);

form.onchange = () => load(0);
const [users] = await Promise.all([get("/users"), patientPicker(form.elements.patient_id), load()]);
setOptions(
  form.elements.username,
  users.map(({ username }) => option(username, username)),
);
