import { ApiError, get, post } from "../api.js";
import { backupTrouble } from "../backup_trouble.js";
import { $, el, fill, notice, tag } from "../dom.js";
import { counted, day, dotted, titleOf } from "../format.js";
import { ask } from "../forms.js";
import { page } from "../page.js";
import { born, fullLabel, namesakeLink } from "../patient_identity.js";
import { pagedList, table } from "../tables.js";

const search = $("#search");
const columns = [
  ["Name", ({ id, name }) => el("a.main", { href: `/patients/${id}` }, el("bdi", name))],
  ["Born", born],
  ["Record no.", ({ record_number }) => el("bdi", record_number)],
  ["Condition", ({ condition, injured }) => dotted(condition && el("bdi", condition), injured)],
  ["Instrument", ({ instruments }) => instruments.map(titleOf).join(", ")],
  ["Sessions", ({ session_count }) => session_count, "number"],
  ["Latest", ({ last_session_at }) => last_session_at && day(last_session_at), "number"],
];
const load = pagedList(
  $("#patients"),
  "/patients",
  () => ({ search: search.value }),
  (found) => {
    $("#patients").hidden = !found.length && !search.value;
    $("#first-steps").hidden = !$("#patients").hidden;
    return table(columns, found, { empty: "No patient has that name or number." });
  },
);

async function showWhatWaits() {
  const isAdministrator = page.user.role === "administrator";
  const [{ total }, users, trouble] = await Promise.all([
    get("/sessions", { unassigned: true, limit: 1 }),
    isAdministrator ? get("/users") : [],
    isAdministrator && get("/backups").then(backupTrouble),
  ]);
  const requests = users.filter(({ state }) => state === "waiting").length;
  const link = (href, text) => el("a.button.small", { href }, text);
  fill(
    $("#notices"),
    trouble && notice("bad", trouble, link("/backups", "Backups")),
    total > 0 && notice("warn", `${counted(total, "session")} without a patient.`, link("/sessions", "Say whose")),
    requests > 0 && notice("warn", `${counted(requests, "request")} for an account.`, link("/users", "Review")),
  );
}

async function showAttention() {
  const found = await get("/patients/attention");
  const kinds = { slipping: ["slipping", "bad"], overdue: ["device overdue", "warn"], waiting: ["sessions wait", "warn"] };
  const link = ({ patient }) => el("a.main", { href: `/patients/${patient.id}` }, el("bdi", fullLabel(patient)));
  const rows = [["Patient", link], ["Why", ({ kind, text }) => [tag(...kinds[kind]), " ", text]]];
  fill($("#attention div"), table(rows, found, { dense: true }));
  $("#attention").hidden = !found.length;
}

search.oninput = () => load(0);
search.onkeydown = async ({ key }) => {
  if (key !== "Enter") return;
  await load(0);
  $("#patients a.main")?.click();
};
$("#add").onclick = $("#add-first").onclick = async () => {
  let pointedOut = "";
  const add = async (patient) => {
    const others = await post("/patients/duplicates", patient);
    const found = others.map(({ id }) => id).join();
    if (!found || found === pointedOut) return post("/patients", patient);
    pointedOut = found;
    const listed = others.map((other) => [namesakeLink(other), " "]);
    const refusal = new ApiError("");
    refusal.message = ["Is this patient here already? ", listed, "If this is someone else, press Save again."];
    throw refusal;
  };
  const { id } = await ask($("#patient-dialog"), null, add);
  location.assign(`/patients/${id}`);
};
await Promise.all([load(), showWhatWaits(), showAttention()]);
