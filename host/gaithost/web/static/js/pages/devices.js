import { ApiError, get, post } from "../api.js";
import { DeviceCard } from "../devices/card.js";
import { $, el, fill, notice, onPress, tag, toast } from "../dom.js";
import { ask, onSubmit } from "../forms.js";

const WAYS = { usb: "USB cable", bluetooth: "Bluetooth", simulated: "Simulated" };
const cards = new Map();

async function showDevices() {
  const [devices, jobs] = await Promise.all([get("/devices"), get("/jobs")]);
  for (const device of devices) {
    if (cards.has(device.id)) cards.get(device.id).show(device);
    else cards.set(device.id, new DeviceCard(device, jobs));
  }
  const none = el("p.card.empty", "No devices yet. Switch one on or plug it in, and press Find devices.");
  fill($("#devices"), devices.length ? devices.map(({ id }) => cards.get(id).node) : none);
}

async function paired({ name }) {
  $("#find-dialog").close();
  toast(`${name} is paired.`);
  await showDevices();
}

function nearby({ address, label, via, needs_code, device_id }) {
  const code =
    needs_code &&
    el("input", {
      name: "code",
      type: "text",
      size: 14,
      required: true,
      autocomplete: "off",
      placeholder: "Code on its label",
      "aria-label": "Code on its label",
    });
  const verb = device_id ? "Pair again" : "Pair";
  const pair = el(device_id ? "button" : "button.primary", { "aria-label": `${verb} ${label}` }, verb);
  const about = el("div", el("b", label), " ", device_id && tag("paired", "good"), el("div.soft.small", WAYS[via]));
  const form = el("form.stack.tight", el("div.heading", about, el("div.row", code, pair)));
  onSubmit(form, (values) => post("/devices/pair", { address, ...values }), paired);
  return form;
}

async function search() {
  fill($("#nearby"), el("p.empty", "Searching…"));
  if (!$("#find-dialog").open) $("#find-dialog").showModal();
  try {
    const { boards, notes } = await post("/devices/find");
    const none = el("p.empty", "None found. Switch the device on and bring it near, or plug in its cable.");
    fill(
      $("#nearby"),
      boards.length ? boards.map(nearby) : none,
      notes.map((note) => notice("warn", note)),
    );
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    fill($("#nearby"), notice("bad", error.message));
  }
}

$("#find").onclick = search;
onPress($("#find-again"), search);
onSubmit($("#by-port"), (values) => post("/devices/pair", values), paired);
$("#add-machine").onclick = async () => {
  const { id } = await ask($("#machine-dialog"), { instrument: "plates" }, (machine) => post("/devices", machine));
  location.assign(`/devices/${id}`);
};
await showDevices();
