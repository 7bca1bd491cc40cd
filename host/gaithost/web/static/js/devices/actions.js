// Downloading and lending, which the patient's page and the devices' pages share.
import { ApiError, post } from "../api.js";
import { el, fill, notice, toast } from "../dom.js";
import { counted, titleOf } from "../format.js";
import { option } from "../forms.js";
import { storedTable } from "../session_list.js";
import { showJob } from "../work.js";

export const boardOption = ({ id, name, instrument, loan }) =>
  option(id, `${name} (${loan ? `lent to ${loan.patient.name}` : titleOf(instrument)})`);

export async function download(place, deviceId, onChange, erase = false) {
  await followDownload(place, await post(`/devices/${deviceId}/download`, { erase }), onChange);
}

/** Shows the progress in `place`, and then what came. */
export async function followDownload(place, job, onChange) {
  try {
    const result = await showJob(place, job);
    fill(
      place,
      result
        ? downloaded(result, onChange)
        : notice("", "Stopped. What had been saved is kept, and the rest is still on the device."),
    );
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    fill(place, notice("bad", error.message));
  }
  await onChange();
}

export function downloaded({ sessions, problems, erased }, onAssigned) {
  const fresh = sessions.filter(({ outcome }) => ["new", "extended"].includes(outcome));
  const said = fresh.length ? `Downloaded ${counted(fresh.length, "session")}.` : "The device has nothing new.";
  const unnamed = sessions.filter(({ session }) => !session.patient).length;
  const unclear = unnamed > 0 && ` The wearer of ${counted(unnamed, "session")} is not sure: please name the patient.`;
  return el(
    "div.stack.tight",
    { role: "status" },
    notice(unclear ? "warn" : "good", [
      said,
      erased > 0 && ` Freed the space of ${counted(erased, "session")}.`,
      unclear,
    ]),
    problems.map((problem) => notice("bad", problem)),
    sessions.length > 0 && storedTable(sessions, onAssigned),
  );
}

/** After a loan that holds now, the device gets the time and the patient's side, weight and vibration level. */
export async function prepare({ device, patient, starts_at, ends_at, vibration_pct }) {
  // The server's clock decides; the margin only spares it a loan that plainly lies ahead or behind.
  const marginMs = 300_000;
  if (ends_at && Date.parse(ends_at) < Date.now()) return;
  if (Date.parse(starts_at) > Date.now() + marginMs) {
    return toast("The loan is saved. When it starts, set the device up for the patient on its own page, and check its level.");
  }
  try {
    const { instrument, settings } = await post(`/devices/${device.id}/prepare`, { vibration_pct });
    const level = instrument === "ankle" ? settings.vibration_pct : null;
    if (level === 0) toast(`${device.name} is set up for ${patient.name}, but its vibration is at 0%: it gives no cue.`, "bad");
    else toast(`${device.name} is ready for ${patient.name}${level ? `, with the vibration at ${level}%` : ""}.`);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    toast(`The loan is saved, but the device is not set up for this patient yet. ${error.message}`, "bad");
  }
}
