// While work takes long, asks whether the server waits for a sleeping device, and says how to wake it.
import { el } from "../dom.js";
import { page } from "../page.js";

const GLANCE_MS = 2000;
const shown = el("div.toast.good");
let timer = null;

export function watchForSleepers(isWorking) {
  if (isWorking) {
    if (page.user) timer ??= setInterval(glance, GLANCE_MS);
    return;
  }
  clearInterval(timer);
  timer = null;
  shown.remove();
}

async function glance() {
  const response = await fetch("/api/waking").catch(() => null);
  const requests = response?.ok ? await response.json() : [];
  if (!timer || !requests.length) return shown.remove();
  const text = requests.join(" ");
  if (shown.textContent !== text) shown.textContent = text;
  // An open dialog covers the rest of the page.
  const place = document.querySelector("dialog[open] > *") ?? document.querySelector("#toasts");
  if (shown.parentNode !== place) place.append(shown);
}
