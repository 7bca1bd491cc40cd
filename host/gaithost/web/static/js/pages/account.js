import { get, patch, post, remove } from "../api.js";
import { $, button, el, fill, notice, toast } from "../dom.js";
import { day, moment } from "../format.js";
import { ask, mustRepeat, onSubmit, setValues, valuesOf } from "../forms.js";
import { page } from "../page.js";
import { table } from "../tables.js";

const preferences = $("#preferences");

async function prefer(changes) {
  const chosen = await patch("/me/preferences", changes);
  setValues(preferences, chosen);
  document.documentElement.dataset.themeChoice = chosen.theme;
  toast("Saved.");
}

async function showTokens() {
  const revoke = ({ id }) =>
    button(
      "Revoke",
      async () => {
        await remove(`/me/tokens/${id}`);
        fill($("#fresh-token"));
        await showTokens();
      },
      "small.danger",
    );
  const columns = [
    ["For", ({ name }) => name, "written"],
    [
      "Last used",
      ({ used_at, created_at }) => (Date.parse(used_at) - Date.parse(created_at) > 1000 ? moment(used_at) : "–"),
    ],
    ["Expires", ({ expires_at }) => day(expires_at)],
    ["", revoke, "number"],
  ];
  fill($("#tokens"), table(columns, await get("/me/tokens"), { empty: "You have no tokens." }));
}

setValues(preferences, page.preferences);
preferences.onchange = ({ target: { name } }) => prefer({ [name]: valuesOf(preferences)[name] });
$("#usual-colours").onclick = ({ target: { dataset } }) =>
  prefer({ left_colour: dataset.left, right_colour: dataset.right });

onSubmit($("#password"), async ({ again, ...passwords }, form) => {
  mustRepeat(passwords.new_password, again);
  page.csrfToken = (await post("/auth/password", passwords)).csrf_token;
  form.reset();
  toast("Your password is changed.");
  await showTokens();
});

$("#new-token").onclick = async () => {
  const { token } = await ask($("#token-dialog"), null, (values) => post("/me/tokens", values));
  const copy = button("Copy", () => navigator.clipboard.writeText(token).then(() => toast("Copied.")), "small");
  fill($("#fresh-token"), notice("good", ["Copy it now, as it is not shown again: ", el("code", token)], copy));
  await showTokens();
};
await showTokens();
