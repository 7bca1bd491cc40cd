// The boards' recording of one trial. Whatever goes wrong with it, the test goes on.
import { ApiError, finished, get, post } from "../api.js";
import { $, button, notice } from "../dom.js";
import { page } from "../page.js";
import { show } from "./stopwatch.js";

const stop = ({ id }) => post(`/jobs/${id}/stop`).catch(() => {});

function failed(error) {
  if (!(error instanceof ApiError)) throw error;
  const why = error.status === 404 ? "gaithost was started again meanwhile. Download the device to get them." : error.message;
  $("#outcome").append(notice("warn", `The sensor has no figures for this trial. ${why}`));
}

/** The device may also bring sessions from before the walk. */
const sessionOf = (result) =>
  result?.sessions.findLast(({ session }) => session.source === "guided" && session.patient?.id === page.given.patient.id)?.session.id;

/**
 * Resolves once the patient may walk, to a function that ends the recording and gives its session's id, if any.
 * `onJob` is told the job as soon as there is one.
 */
export async function startRecording(request, onJob) {
  let job, isEnding;
  // Only once: a second request to stop would break off the download.
  const end = () => job && !isEnding && (isEnding = stop(job));
  const { promise: ready, resolve: mayWalk } = Promise.withResolvers();
  let isWaiting = true;
  const without = button("Go on without the sensor", () => mayWalk(end()));
  const wait = (stage) => show(`Stand still. ${stage}…`, "", null, without);
  wait("Connecting");
  const stored = post("/recordings", request)
    .then((started) => {
      onJob((job = started));
      return finished(job, ({ stage }) => (stage === "Walking" ? mayWalk() : isWaiting && wait(stage)));
    })
    .then(sessionOf, failed)
    .finally(() => mayWalk((isEnding = true)));
  await ready;
  isWaiting = false;
  return () => Promise.resolve(end()).then(() => stored);
}

/** Ends a recording that an earlier page began, and gives its session's id, if any. */
export async function endEarlierRecording({ id, username, device_ids }, isStopped) {
  try {
    const job = await get(`/jobs/${id}`);
    // A server that has restarted gives the same numbers to other jobs.
    if (job.kind !== "recording" || job.username !== username || `${job.device_ids}` !== `${device_ids}`) throw new ApiError("", 404);
    if (job.state === "running" && (!isStopped || job.stage === "Walking")) await stop(job);
    return sessionOf(await finished(job));
  } catch (error) {
    return failed(error);
  }
}

/** Tells of recordings that this page does not follow, such as that of a tab that was closed. */
export async function showOtherRecordings(followedIds) {
  const others = (await get("/jobs")).filter(({ id, kind, stage }) => kind === "recording" && stage === "Walking" && !followedIds.includes(id));
  for (const job of others) {
    const names = page.given.boards.filter(({ id }) => job.device_ids.includes(id)).map(({ name }) => name);
    const text = `A recording that ${job.username} started on another page is still running on ${names.join(" and ")}.`;
    const shown = notice("warn", text, button("Stop that recording", () => stop(job).then(() => shown.remove()), "small"));
    $("#earlier").append(shown);
  }
}
