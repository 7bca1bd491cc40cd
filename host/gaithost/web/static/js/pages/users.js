import { get, patch, post, remove } from "../api.js";
import { $, button, confirmed, el, fill, tag, toast } from "../dom.js";
import { capital, day, dotted } from "../format.js";
import { ask, option } from "../forms.js";
import { page } from "../page.js";
import { table } from "../tables.js";

const ROLES = ["therapist", "researcher", "administrator"];

const change = (user, changes) => patch(`/users/${user.id}`, changes).finally(show);

const who = ({ name, username, email, state }) => [
  el("div", el("b", el("bdi", name)), " ", state === "disabled" && tag("disabled")),
  el("div.soft.small", dotted(el("bdi", username), email)),
];

function role(user) {
  const options = ROLES.map((name) => option(name, capital(name), { selected: name === user.role }));
  const onchange = ({ target }) => change(user, { role: target.value });
  return el("select", { "aria-label": `Role of ${user.name}`, disabled: user.id === page.user.id, onchange }, options);
}

function signalsLeave(user) {
  if (user.role !== "researcher") return null;
  const onchange = ({ target }) => change(user, { may_export_signals: target.checked });
  return el("label.check.small", el("input", { type: "checkbox", checked: user.may_export_signals, onchange }), "May export raw signals");
}

async function decline(user) {
  if (!(await confirmed(`Decline ${user.name}?`, "The request is removed. They can ask again.", "Decline"))) return;
  await remove(`/users/${user.id}`);
  await show();
}

async function setPassword(user) {
  $("#whose-password").textContent = user.name;
  await ask($("#password-dialog"), null, (values) => post(`/users/${user.id}/password`, values));
  toast(`${user.name} has a new password.`);
}

function actions(user) {
  if (user.id === page.user.id) return el("span.soft", "You");
  const setState = (text, state, classes) => button(text, () => change(user, { state }), `small.${classes}`);
  if (user.state === "waiting")
    return [setState("Approve", "active", "primary"), button("Decline", () => decline(user), "small")];
  return [
    el("button.small", { onclick: () => setPassword(user) }, "New password"),
    user.state === "active" ? setState("Disable", "disabled", "danger") : setState("Enable", "active", ""),
  ];
}

async function show() {
  const users = await get("/users");
  const waiting = users.filter(({ state }) => state === "waiting");
  const columns = [
    ["User", who],
    ["Role", (user) => [role(user), signalsLeave(user)]],
    ["Since", (user) => day(user.created_at)],
    ["", (user) => el("div.row.end", actions(user))],
  ];
  $("#waiting").hidden = !waiting.length;
  fill($("#waiting > div"), table(columns, waiting));
  fill(
    $("#users"),
    table(
      columns,
      users.filter(({ state }) => state !== "waiting"),
    ),
  );
}

$("#add").onclick = () => ask($("#user-dialog"), null, (values) => post("/users", values)).then(show);
await show();
