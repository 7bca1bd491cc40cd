// The devices that a patient has at home: lending, downloading and giving back.
import { get, patch, post } from "../api.js";
import { boardOption, download, prepare } from "../devices/actions.js";
import { showLendingLevel, showTrialLevel, withLevel } from "../devices/lending_level.js";
import { $, button, el, fill, tag } from "../dom.js";
import { day, dotted, moment } from "../format.js";
import { ask, setOptions } from "../forms.js";

const ONE_VISIT_MS = 3_600_000;

/** Gives the devices that the patient has now. */
export async function showLoans(patientId, onChange) {
  const [devices, loans] = await Promise.all([get("/devices"), get("/loans", { patient_id: patientId })]);
  const boards = devices.filter(({ board_id }) => board_id);
  const held = boards.filter(({ loan }) => loan?.patient.id === patientId);
  const unread = boards.filter((device) => !device.loan && loans.some((loan) => endedUnread(loan, device)));
  const rows = [...held, ...unread].map((device) => loanRow(device, onChange));
  const onclick = () => lend(patientId, boards).then(onChange);
  if (rows.length) {
    $(".row", rows.at(-1)).prepend(el("button.quiet", { onclick }, "Lend another"));
  } else {
    const first = boards.length
      ? el("button.small", { onclick }, "Lend a device")
      : el("a.button.small", { href: "/devices" }, "Pair a device");
    rows.push(el("div.heading", el("span.soft", "Has no device on loan."), first));
  }
  fill($("#loans"), rows);
  return held;
}

/** The device may still hold the last days of this loan. */
function endedUnread(loan, device) {
  const end = Date.parse(loan.ends_at);
  const readAt = device.downloaded_at ? Date.parse(device.downloaded_at) : 0;
  return loan.device.id === device.id && end <= Date.now() && readAt < end - ONE_VISIT_MS;
}

function loanRow({ id, name, instrument, settings, loan, downloaded_at }, onChange) {
  const link = el("a", { href: `/devices/${id}` }, el("bdi", name));
  const until = loan?.ends_at && `, until ${day(loan.ends_at)}`;
  const level = loan && instrument === "ankle" ? settings.vibration_pct : null;
  const what = loan
    ? [el("b", "Has ", link), ` since ${day(loan.starts_at)}`, until]
    : [el("b", "Had ", link), ", which is not downloaded yet"];
  return el(
    "div.heading",
    el(
      "div",
      what,
      el("div.soft.small", dotted(`Last download: ${moment(downloaded_at, "never")}`, level > 0 && `vibration at ${level}%`)),
      level === 0 && tag("Vibration at 0%: it gives no cue", "warn"),
      loan?.doubted_from && el("div.small", `This loan comes from a backup of ${day(loan.doubted_from)}. Is it still right?`),
    ),
    el(
      "div.row",
      loan?.doubted_from && button("Still has it", () => patch(`/loans/${loan.id}`, {}).then(onChange)),
      loan && button("Given back", () => post(`/loans/${loan.id}/end`).then(onChange)),
      button("Download", () => download($("#work"), id, onChange), "primary"),
    ),
  );
}

async function lend(patient_id, boards) {
  const freeFirst = boards.toSorted((one, other) => Boolean(one.loan) - Boolean(other.loan));
  setOptions($("#loan-dialog select"), freeFirst.map(boardOption));
  const select = $("#loan-dialog select");
  const lent = ask($("#loan-dialog"), null, (values) => withLevel(values, (loan) => post("/loans", { ...loan, patient_id })));
  select.onchange = () => showLendingLevel(boards.find(({ id }) => id === +select.value));
  select.onchange();
  showTrialLevel(patient_id);
  await prepare(await lent);
}
