import { newestOnly, post } from "../api.js";
import { $ } from "../dom.js";
import { mustRepeat, onSubmit, showProblem, valuesOf } from "../forms.js";
import { page } from "../page.js";

const TYPING_PAUSE_MS = 300;
const form = $("form");
const typedIn = new Set();
let pause;

const check = newestOnly(
  () =>
    post(
      "/auth/check",
      Object.fromEntries(Object.entries(valuesOf(form)).filter(([name]) => typedIn.has(name) && name !== "again")),
    ),
  (problems) => {
    const { password, again } = valuesOf(form);
    if (password !== again) problems.again = "The two passwords differ.";
    for (const name of typedIn) showProblem(form.elements[name], problems[name]);
  },
);

function send({ again, ...registration }) {
  mustRepeat(registration.password, again);
  return post(page.given.first_run ? "/auth/setup" : "/auth/register", registration);
}

function done() {
  clearTimeout(pause);
  if (page.given.first_run) return location.replace("/");
  [form.hidden, $("#sent").hidden] = [true, false];
  $("#sent h1").focus();
}

if (form) {
  form.addEventListener("input", ({ target }) => {
    typedIn.add(target.name);
    clearTimeout(pause);
    pause = setTimeout(check, TYPING_PAUSE_MS);
  });
  onSubmit(form, send, done);
}
