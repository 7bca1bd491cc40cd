import { get, patch, post } from "../api.js";
import { backupTrouble } from "../backup_trouble.js";
import { $, el, fill, notice, onPress, tag } from "../dom.js";
import { dotted, fixed, moment } from "../format.js";
import { ask } from "../forms.js";
import { table } from "../tables.js";

const SAME_DISK = "The backups are on the same disk as the records, and would be lost with it. Choose a folder on another.";

function condition({ size_bytes, is_there }) {
  if (size_bytes == null) return tag("not finished", "warn");
  return is_there ? tag("verified", "good") : tag("not found", "warn");
}

const describe = ({ made_at, reason, file }, folder) => [
  dotted(moment(made_at), reason),
  el("div.soft.small.written", el("bdi", file.startsWith(folder) ? file.slice(folder.length + 1) : file)),
];
const columns = (folder) => [
  ["Made", (backup) => describe(backup, folder)],
  ["Size", ({ size_bytes }) => size_bytes != null && `${fixed(Math.max(size_bytes / 1e6, 0.1), 1)} MB`, "number"],
  ["State", condition],
];

async function show() {
  const state = await get("/backups");
  const [trouble, last] = [backupTrouble(state), state.last_success_at];
  fill(
    $("#notices"),
    trouble && notice("bad", trouble),
    notice(last && !trouble ? "good" : "", last ? `The last backup succeeded on ${moment(last)}.` : "No backup yet."),
    state.is_on_the_records_disk && notice("warn", SAME_DISK),
  );
  fill(
    $("#folder"),
    "Each day that gaithost runs, it saves all records in ",
    el("b.written", el("bdi", state.folder)),
    `, checks the file, and keeps the last ${state.daily_kept}.`,
  );
  const empty = "No backups yet. A clinic without patients gets none.";
  fill($("#backups"), table(columns(state.folder), state.backups, { dense: true, empty }));
}

onPress($("#back-up"), () => post("/backups").finally(show));
$("#choose").onclick = async () => {
  await ask($("#folder-dialog"), await get("/backups"), (values) => patch("/backups", values));
  await post("/backups").finally(show);
};
await show();
