// A job's progress, shown where it was started.
import { finished, post } from "./api.js";
import { button, el, fill } from "./dom.js";

/** Gives the job's result, or null if it was stopped. */
export async function showJob(place, job) {
  const [stage, bar] = [el("span"), el("progress", { "aria-label": "Progress", value: 0 })];
  const stop = button("Stop", () => post(`/jobs/${job.id}/stop`), "quiet.small");
  fill(place, el("div.stack.tight", el("div.heading", stage, stop), bar));
  try {
    return await finished(job, ({ stage: name, progress }) => {
      stage.textContent = progress ? `${name}: ${Math.round(100 * progress)}%` : `${name}…`;
      bar.value = progress;
    });
  } finally {
    fill(place);
  }
}
