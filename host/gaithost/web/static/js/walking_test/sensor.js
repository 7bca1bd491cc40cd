// The boards' recording of one trial. Whatever goes wrong with it, the test goes on.
import { ApiError, finished, post } from "../api.js";
import { $, button, notice } from "../dom.js";
import { show } from "./stopwatch.js";

/** Resolves once the patient may walk, to a function that ends the recording and gives its session's id, if any. */
export async function startRecording(request) {
  let job, isOver;
  const stop = () => job && !isOver && post(`/jobs/${job.id}/stop`).catch(() => {});
  const failed = (error) => {
    if (!(error instanceof ApiError)) throw error;
    $("#outcome").append(notice("warn", `The sensor has no figures for this trial. ${error.message}`));
  };
  const { promise: ready, resolve: mayWalk } = Promise.withResolvers();
  let isWaiting = true;
  const without = button("Go on without the sensor", () => mayWalk(stop()));
  const wait = (stage) => show(`Stand still. ${stage}…`, "", null, without);
  wait("Connecting");
  const stored = post("/recordings", request)
    .then((started) => finished((job = started), ({ stage }) => (stage === "Walking" ? mayWalk() : isWaiting && wait(stage))))
    .then((result) => result?.sessions.findLast(({ session }) => session.source === "guided")?.session.id, failed)
    .finally(() => mayWalk((isOver = true)));
  await ready;
  isWaiting = false;
  return () => Promise.resolve(stop()).then(() => stored);
}
