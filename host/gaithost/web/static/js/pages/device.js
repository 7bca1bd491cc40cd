import { get, patch, post, remove } from "../api.js";
import { prepare } from "../devices/actions.js";
import { calibrationSteps } from "../devices/calibration.js";
import { DeviceCard } from "../devices/card.js";
import { hasMotor, isCalibrationValue, ruleField } from "../devices/settings.js";
import { showLendingLevel, showTrialLevel, withLevel } from "../devices/lending_level.js";
import { $, button, confirmed, el, fill, toast } from "../dom.js";
import { moment } from "../format.js";
import { ask, changesOf, onSubmit, settingFields, setValues } from "../forms.js";
import { page } from "../page.js";
import { patientPicker } from "../patient_picker.js";
import { patientLink, sessionTable } from "../session_list.js";
import { pagedList, table } from "../tables.js";

const SESSIONS_AT_ONCE = 10;
const { id, board_id, instrument } = page.given.device;
const path = `/devices/${id}`;
const reload = () => card.reload();
const drawSessions = (sessions) => sessionTable(sessions, { onAssigned: () => showSessions() });
const showSessions = pagedList($("#sessions"), "/sessions", () => ({ device_id: id }), drawSessions, SESSIONS_AT_ONCE);

function show(device) {
  fill($("#name"), device.name);
  if (board_id) showSettings(device);
  return Promise.all([showSessions(), board_id && showLoans(device)]);
}

function showSettings({ rules, settings, calibrated_at }) {
  const fields = (chosen) => chosen.map((rule) => ruleField(rule, settings[rule.name]));
  const isVibration = ({ name }) => name === "vibration_pct";
  const others = rules.filter((rule) => !isVibration(rule) && !isCalibrationValue(rule));
  fill($("#everyday"), hasMotor(instrument) && fields(rules.filter(isVibration)), fields(others));
  fill($("#stored-calibration .fields"), fields(rules.filter(isCalibrationValue)));
  $("#stored-calibration").hidden = !rules.some(isCalibrationValue);
  setValues($("#settings"), settings);
  fill($("#calibrated"), `Last done here: ${moment(calibrated_at, "never")}`);
}

async function showLoans(device) {
  const cancel = async (loan) => {
    if (
      !(await confirmed(
        "Remove this loan?",
        "Do so if it was entered by mistake. Sessions that only this loan gave to the patient will wait for a name again.",
        "Remove",
      ))
    )
      return;
    await remove(`/loans/${loan.id}`);
    await reload();
  };
  const actions = (loan) => [
    loan.id === device.loan?.id && [
      button("Given back", () => post(`/loans/${loan.id}/end`).then(reload), "small"),
      button("Set up for the patient", () => prepare(loan).then(reload), "quiet.small"),
    ],
    el("button.quiet.small", { onclick: () => editLoan(loan) }, "Edit"),
    button("Remove", () => cancel(loan), "quiet.small"),
  ];
  const period = ({ starts_at, ends_at }) =>
    el("div.soft.small", `${moment(starts_at)} to ${moment(ends_at, "its return")}`);
  const columns = [
    ["Patient", (loan) => [patientLink(loan.patient), period(loan)]],
    ["", (loan) => el("div.row.end", actions(loan))],
  ];
  fill(
    $("#loans"),
    table(columns, await get("/loans", { device_id: id }), { dense: true, empty: "It has never been lent." }),
  );
}

async function editLoan(loan) {
  const [dialog, select] = [$("#loan-dialog"), $("#loan-dialog select")];
  await patientPicker(select, loan?.patient.id);
  select.disabled = Boolean(loan);
  if (loan) {
    showLendingLevel(null);
    await ask(dialog, { ...loan, patient_id: loan.patient.id }, (_, form) => patch(`/loans/${loan.id}`, changesOf(form)));
  } else {
    const device = await get(path);
    const lent = ask(dialog, {}, (values) => withLevel(values, (asked) => post("/loans", { ...asked, device_id: id })));
    showLendingLevel(device);
    select.onchange = () => showTrialLevel(+select.value);
    select.onchange();
    await prepare(await lent);
  }
  await reload();
}

function setUpBoard(device) {
  onSubmit(
    $("#settings"),
    (_, form) => patch(`${path}/settings`, changesOf(form)),
    () => {
      toast("The device has the new settings.");
      return reload();
    },
  );
  $("#calibration").hidden = !device.calibrations.length;
  fill($("#calibration ol"), calibrationSteps(device, reload));
  $("#lend").onclick = () => editLoan();
}

async function setUpMachine(device) {
  const { settings } = (await get("/instruments")).find(({ name }) => name === instrument);
  fill($("#analysis .fields"), settingFields(settings, "analysis_settings"));
  setValues($("#analysis"), device);
  onSubmit(
    $("#analysis"),
    (values) => patch(path, values),
    () => toast("Saved."),
  );
}

const card = new DeviceCard(page.given.device, await get("/jobs"), show);
fill($("#status"), card.node);
$("#rename").onclick = () => ask($("#name-dialog"), card.device, (values) => patch(path, values)).then(reload);
$("#delete").onclick = async () => {
  if (
    !(await confirmed(
      `Move ${card.device.name} to the bin?`,
      "Its sessions stay, and any loan ends.",
      "Move to the bin",
    ))
  )
    return;
  await remove(path);
  location.assign("/devices?binned");
};
await Promise.all([board_id ? setUpBoard(card.device) : setUpMachine(card.device), show(card.device)]);
