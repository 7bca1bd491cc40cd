// Values as text. Figures keep the decimal point of the reports; dates follow the browser's language.
import { page } from "./page.js";

/** A date with no time would be read as midnight in Greenwich, which is the day before in the Americas. */
export const day = (time) =>
  new Date(time.length === 10 ? `${time}T12:00` : time).toLocaleDateString(undefined, { dateStyle: "medium" });

export const moment = (time, unknown = "Time unknown") =>
  time ? new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" }) : unknown;

/** As a datetime-local field or a chart's axis wants it: the time on this computer's clock, with no zone. */
export function localTime(time, withSeconds = false) {
  const date = new Date(time);
  return new Date(date - date.getTimezoneOffset() * 60_000).toISOString().slice(0, withSeconds ? 19 : 16);
}

export function duration(seconds) {
  const [whole, minutes] = [Math.round(seconds), Math.round(seconds / 60)];
  if (whole < 120) return `${whole} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Rounded as the reports round, so that a page and its PDF agree. */
export function fixed(value, decimals) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value == null ? "–" : (+value.toFixed(decimals)).toLocaleString("en", { ...digits, signDisplay: "negative" });
}

export const counted = (count, noun) => `${fixed(count, 0)} ${noun}${count === 1 ? "" : "s"}`;
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const words = (name) => capital(name.replaceAll("_", " "));
export const sentence = (text) => text && `${capital(text)}.`;
export const titleOf = (instrument) => page.instruments[instrument];

/** `frame_length_mm` is "Frame length (mm)". */
export const settingLabel = (name) =>
  words(name.replace(/_(mm|kg|m|n|ut|pct)$/, (_, unit) => ` (${{ n: "N", ut: "µT", pct: "%" }[unit] ?? unit})`));

/** The parts that are there, with a dot between them. */
export const dotted = (...parts) => parts.filter(Boolean).flatMap((part, index) => (index ? [" · ", part] : [part]));
