// What every page does: menus, dialogs' Cancel buttons, downloads, logging out, and showing what went wrong.
import { ApiError, post, save } from "./api.js";
import { $, $$, el, toast } from "./dom.js";
import { query } from "./page.js";

function showFailure(error) {
  const text =
    error instanceof ApiError ? error.message : "This page has met a fault. Reload it, and please report it.";
  $("dialog[open]")?.close();
  toast(text, "bad");
}

// So a page need not catch a refusal unless it has a better place to show it.
addEventListener("unhandledrejection", (event) => {
  showFailure(event.reason);
  if (event.reason instanceof ApiError) event.preventDefault();
});
addEventListener("error", (event) => {
  if (event.error) showFailure(event.error);
  if (event.error instanceof ApiError) event.preventDefault();
});

document.addEventListener("click", ({ target }) => {
  for (const menu of $$("details.menu[open]")) {
    if (!$("summary", menu).contains(target)) menu.open = false;
  }
  target.closest("[data-closes]")?.closest("dialog").close();
  const file = target.closest("[data-saves]");
  if (file) save(file.dataset.saves);
});

document.addEventListener("keydown", ({ key }) => {
  const menu = $("details.menu[open]");
  if (key !== "Escape" || !menu) return;
  menu.open = false;
  $("summary", menu).focus();
});

// Scripts send every form. The browser's own way would lack the CSRF header and lose what was typed.
document.addEventListener("submit", (event) => event.preventDefault());

// A page that Back brings out of the browser's memory may be stale, or of a login that has ended.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

$("#log-out")?.addEventListener("click", async () => {
  await post("/auth/logout");
  location.assign("/login");
});

$("#quit")?.addEventListener("click", async () => {
  await post("/quit");
  const said = [el("h1", "gaithost has stopped"), el("p", "Everything is saved. You can close this tab.")];
  // Hidden and not removed, as a list that is still loading will look for its place.
  for (const part of document.body.children) part.hidden = true;
  document.body.append(el("main.narrow", said));
});

if (query.has("binned")) {
  toast(["Moved to the bin. ", el("a", { href: "/bin" }, "Open the bin")]);
  history.replaceState(null, "", location.pathname);
}
