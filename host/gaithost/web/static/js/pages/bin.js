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

async function erase({ kind, id, name }) {
  const along = kind === "patients" ? "All their sessions, recordings and comments go too. " : "";
  const detail = `${along}This cannot be undone. Backups and exported files keep their copies.`;
  if (!(await confirmed(`Erase ${name} for good?`, detail, "Erase for good"))) return;
  await remove(`/bin/${kind}/${id}`);
  toast("Erased.");
  await show();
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
