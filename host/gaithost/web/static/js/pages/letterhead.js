import { get, put, remove } from "../api.js";
import { $, button, el, fill, toast } from "../dom.js";
import { onSubmit } from "../forms.js";

const LOGO = "/letterhead/logo.png";

async function showLogo() {
  const { has_logo } = await get("/letterhead");
  const picture = has_logo && el("img.clinic-logo", { src: `/api${LOGO}?${Date.now()}`, alt: "The present logo" });
  fill($("#shown-logo"), picture, has_logo && button("Remove the logo", () => remove(LOGO).then(showLogo), "small"));
}

async function send(values) {
  await put("/letterhead", values);
  const [file] = $("#picture").files;
  if (!file) return;
  const body = new FormData();
  body.append("file", file);
  await put(LOGO, body);
  $("#picture").value = "";
}

onSubmit($("#letterhead"), send, () => showLogo().then(() => toast("Saved.")));
await showLogo();
