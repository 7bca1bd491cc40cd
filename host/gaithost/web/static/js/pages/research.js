import { get } from "../api.js";
import { $, fill } from "../dom.js";
import { fixed, titleOf } from "../format.js";
import { page } from "../page.js";
import { table } from "../tables.js";

const columns = [
  ["Instrument", ({ instrument }) => titleOf(instrument)],
  ["Patients", ({ patients }) => fixed(patients, 0), "number"],
  ["Sessions", ({ sessions }) => fixed(sessions, 0), "number"],
];
$("#signals").hidden = page.user.role !== "administrator" && !(await get("/me")).may_export_signals;
fill($("#totals"), table(columns, await get("/research/totals"), { empty: "No patient has a session yet." }));
