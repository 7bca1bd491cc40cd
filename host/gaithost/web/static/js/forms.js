// Forms to JSON and back, with the server's objections shown beside their fields.
import { ApiError } from "./api.js";
import { $, $$, el, fill } from "./dom.js";
import { capital, localTime } from "./format.js";

const controls = (form) => $$("[name]:enabled", form);
const shownAtFirst = new WeakMap();

function valueOf(control) {
  if (control.type === "checkbox") return control.checked;
  if (["text", "textarea", "password", "color"].includes(control.type)) return control.value;
  if (control.value === "") return null;
  if (control.type === "datetime-local") return new Date(control.value).toISOString();
  return ["number", "range"].includes(control.type) || control.name.endsWith("_id") ? +control.value : control.value;
}

function nested(chosen) {
  const values = {};
  for (const control of chosen) {
    const path = control.name.split(".");
    const last = path.pop();
    path.reduce((within, key) => (within[key] ??= {}), values)[last] = valueOf(control);
  }
  return values;
}

export const valuesOf = (form) => nested(controls(form));

/** Only what the user has changed since `setValues`, so that nothing else is rounded or overwritten. */
export const changesOf = (form) => nested(controls(form).filter((each) => shownAtFirst.get(each) !== valueOf(each)));

export function setValues(form, values) {
  for (const control of $$("[name]", form)) {
    const value = control.name.split(".").reduce((within, key) => within?.[key], values);
    if (control.type === "checkbox") control.checked = Boolean(value);
    else control.value = control.type === "datetime-local" && value ? localTime(value) : (value ?? "");
    shownAtFirst.set(control, valueOf(control));
  }
}

/** A field that does not apply is hidden, and is not sent. */
export function offer(control, isOffered) {
  control.disabled = control.closest(".field").hidden = !isOffered;
}

export function showProblem(control, sentence) {
  const field = control.closest(".field");
  $(".problem", field)?.remove();
  control.ariaInvalid = String(Boolean(sentence));
  if (sentence) field.append(el("small.problem", { role: "alert" }, sentence));
}

function showProblems(form, error) {
  const fields = $$(".field [name]", form);
  for (const control of fields) showProblem(control, error?.fields[control.name]);
  $(".refusal", form)?.remove();
  const wrong = fields.find((control) => error?.fields[control.name]);
  if (wrong) wrong.focus();
  else if (error) form.lastElementChild.before(el("p.notice.bad.refusal", { role: "alert" }, error.message));
}

/** Sends the form once at a time. A dialog closes when `send` succeeds; a refusal leaves all as typed. */
export function onSubmit(form, send, then = () => {}) {
  form.onsubmit = async () => {
    if (form.ariaBusy === "true") return;
    form.ariaBusy = "true";
    showProblems(form, null);
    let answer;
    try {
      answer = await send(valuesOf(form), form);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      return showProblems(form, error);
    } finally {
      form.ariaBusy = "false";
    }
    if (form.parentElement instanceof HTMLDialogElement) form.parentElement.close();
    await then(answer);
  };
}

/** Opens a dialog's form on `values` and gives what `send` answers. After Cancel, the promise stays open. */
export function ask(dialog, values, send) {
  const form = $("form", dialog);
  if (values) setValues(form, values);
  else form.reset();
  showProblems(form, null);
  dialog.showModal();
  return new Promise((resolve) => onSubmit(form, send, resolve));
}

export function mustRepeat(password, again) {
  if (password !== again) throw new ApiError("", 422, { again: "The two passwords differ." });
}

export const field = (label, control, help) => el("label.field", el("span", label), control, help && el("small", help));
export const option = (value, text, attributes = {}) => el("option", { value, ...attributes }, text);

/** Keeps the empty choice that the template has put first. */
export function setOptions(select, options) {
  const chosen = select.value;
  fill(select, $("option[value='']", select), options);
  if ([...select.options].some((each) => each.value === chosen)) select.value = chosen;
}

/** The fields for an instrument's own analysis settings, as /api/instruments lists them. */
export function settingFields(settings, prefix) {
  return settings.map(({ name, title, help, choices, choice_words: told, default: usual }) => {
    const offered = [
      option("", usual ? `Usual (${told[usual]})` : "Not set"),
      choices.map((each) => option(each, capital(told[each]))),
    ];
    const control = choices.length ? el("select", offered) : el("input", { type: "text", placeholder: usual });
    control.name = `${prefix}.${name}`;
    return field(title, control, help);
  });
}
