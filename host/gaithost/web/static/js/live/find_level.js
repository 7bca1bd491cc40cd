// Buzzes at rising levels until the patient feels it clearly and comfortably.
import { button, el, fill } from "../dom.js";

const FIRST_PCT = 20;
const STEP_PCT = 10;
const FINE_STEP_PCT = 5;
const BUZZ_MS = 900;

/** Resolves to the level, or to null if the therapist gives up. */
export function findLevel(buzz) {
  let percent = FIRST_PCT;
  let isBuzzing = false;
  const [shown, problem] = [el("p.reading", { role: "status" }), el("p.notice.bad", { role: "alert", hidden: true })];

  async function buzzAt(wanted) {
    if (isBuzzing) return;
    isBuzzing = dialog.ariaBusy = true;
    try {
      await buzz(wanted);
      percent = wanted;
      problem.hidden = true;
      fill(shown, percent, el("small", "%"));
      await new Promise((resolve) => setTimeout(resolve, BUZZ_MS));
    } catch (error) {
      fill(problem, error.message);
      problem.hidden = false;
    } finally {
      isBuzzing = dialog.ariaBusy = false;
      stronger.disabled = percent >= 100;
      weaker.disabled = percent <= FINE_STEP_PCT;
      chosen.disabled = !shown.firstChild;
    }
  }

  const stronger = button("Not clear: stronger", () => buzzAt(Math.min(100, percent + STEP_PCT)));
  const weaker = button("Unpleasant: weaker", () => buzzAt(percent - FINE_STEP_PCT));
  const chosen = button("Clear and comfortable", () => dialog.close("found"), "primary");
  chosen.disabled = true;
  const dialog = el(
    "dialog",
    { "aria-label": "Find the level" },
    el(
      "div.stack",
      el("h2", "Find the level"),
      el("p", "Have the patient stand still. After each buzz ask: “Do you feel it clearly, and is it comfortable?”"),
      shown,
      problem,
      el("div.row", stronger, weaker, button("Buzz again", () => buzzAt(percent))),
      el("div.row.end", button("Cancel", () => dialog.close()), chosen),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  buzzAt(percent);
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "found" ? percent : null);
    });
  });
}
