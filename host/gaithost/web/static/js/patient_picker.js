// Choosing a patient: a list, with a search field above it once the clinic is large.
import { get, newestOnly } from "./api.js";
import { el } from "./dom.js";
import { day } from "./format.js";
import { option, setOptions } from "./forms.js";
import { fullLabel } from "./patient_identity.js";

const MOST_LISTED = 50;
const SEARCH = "Search by name or number";

/** No two options read alike, even if nothing but a name was entered. */
function patientOption(patient, _, listed) {
  const label = fullLabel(patient);
  const hasTwin = listed.some((other) => other.id !== patient.id && fullLabel(other) === label);
  const added = `, entry ${patient.id} of ${day(patient.created_at)}${patient.condition && `, ${patient.condition}`}`;
  return option(patient.id, hasTwin ? label + added : label);
}

/** Fills `select`. The patient with `chosenId` stays in the list whatever is searched for. */
export async function patientPicker(select, chosenId) {
  const find = (search) => get("/patients", { search, limit: MOST_LISTED });
  const [first, chosen] = await Promise.all([find(""), chosenId && get(`/patients/${+chosenId}`).catch(() => null)]);
  const show = ({ items, total }, search) => {
    const patients = chosen ? [chosen, ...items.filter(({ id }) => id !== chosen.id)] : items;
    const rest =
      total > items.length && option("more", `${total - items.length} more: search by name`, { disabled: true });
    setOptions(select, [patients.map(patientOption), rest]);
    if (search && items.length === 1) select.value = items[0].id;
    if (search !== undefined) select.dispatchEvent(new Event("change", { bubbles: true }));
  };
  show(first);
  if (chosen) select.value = chosen.id;
  if (select.previousElementSibling?.type === "search") select.previousElementSibling.remove();
  if (first.total <= MOST_LISTED) return;
  const search = newestOnly(find, show);
  const attributes = { type: "search", placeholder: SEARCH, "aria-label": SEARCH, maxlength: 200 };
  select.ariaLabel = "Patient"; // The field's label now names the search, which comes first.
  select.before(el("input", { ...attributes, oninput: ({ target }) => search(target.value) }));
}
