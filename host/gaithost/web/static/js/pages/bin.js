import { get, post, remove } from "../api.js";
import { $, button, confirmed, el, fill, toast } from "../dom.js";
import { capital, moment } from "../format.js";
import { page } from "../page.js";
import { table } from "../tables.js";

async function restore({ kind, id, name }) {
  await post(`/bin/${kind}/${id}/restore`);
  toast(`${name} is restored.`);
  await show();
}

async function erase({ kind, id, name, started_at }) {
  const along = kind === "patients" ? "All their sessions, recordings and comments go too. " : "";
  const detail = `${along}This cannot be undone. Backups and exported files keep their copies.`;
  const holders = kind === "patients" && (await get(`/backups/patients/${id}`));
  // A session or test is named after its patient, so the name alone would read as if the patient were erased.
  const what = kind === "patients" ? name : `the ${kind.slice(0, -1)} “${name}”${started_at ? ` of ${moment(started_at)}` : ""}`;
  if (!(await confirmed(`Erase ${what} for good?`, detail, "Erase for good"))) return;
  await remove(`/bin/${kind}/${id}`);
  if (holders) fill($("#erased"), stillHeld(holders));
  else toast("Erased.");
  await show();
}

function stillHeld({ backups, other_computers }) {
  const listed = backups.map(({ file, is_sure }) =>
    el("li.written", el("bdi", file), !is_sure && " (perhaps: it cannot be looked into now)"),
  );
  const said = listed.length ? "These backups still hold them:" : "No backup known to this computer holds them.";
  return el(
    `div.notice.stack.tight.${listed.length || other_computers ? "warn" : "good"}`,
    el("p", `The patient is erased. ${said}`),
    listed.length > 0 && [el("ul", listed), el("p", "Daily backups make way for newer ones. Delete the others yourself.")],
    other_computers && el("p", "Other computers that share these records keep backups of their own."),
  );
}

const actions = (item) => [
  button("Restore", () => restore(item), "small"),
  page.user.role === "administrator" && button("Erase", () => erase(item), "small.danger"),
];
const columns = [
  [
    "What",
    ({ name, started_at }) => [el("b", el("bdi", name)), started_at && el("div.soft.small", moment(started_at))],
  ],
  ["Kind", ({ kind }) => capital(kind.slice(0, -1))],
  ["Deleted", ({ deleted_at }) => moment(deleted_at)],
  ["", (item) => el("div.row.end", actions(item))],
];

async function show() {
  fill($("#items"), table(columns, await get("/bin"), { empty: "The bin is empty." }));
}
await show();
