// What an administrator has to be told about the backups, wherever they are.
import { moment } from "./format.js";

const OVERDUE_MS = 7 * 86_400_000;

export function backupTrouble({ problem, last_success_at: last }) {
  if (problem) return `The last backup failed. ${problem}`;
  return last && Date.now() - Date.parse(last) > OVERDUE_MS && `There has been no backup since ${moment(last)}.`;
}
