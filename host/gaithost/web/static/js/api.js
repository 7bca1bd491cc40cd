// The REST API. Paths are given without /api. The logo turns while anything here is under way.
import { watchForSleepers } from "./devices/waking.js";
import { el } from "./dom.js";
import { page } from "./page.js";

const JOB_GLANCE_MS = 300;
let underWay = 0;

/** `message` is a sentence fit to show; `fields` has one for each wrong field of a form. */
export class ApiError extends Error {
  constructor(message, status = 0, fields = {}) {
    super(message);
    Object.assign(this, { status, fields });
  }
}

async function working(promise) {
  document.documentElement.classList.toggle("busy", ++underWay > 0);
  watchForSleepers(true);
  try {
    return await promise;
  } finally {
    document.documentElement.classList.toggle("busy", --underWay > 0);
    watchForSleepers(underWay > 0);
  }
}

export function withQuery(path, parameters = {}) {
  const given = Object.entries(parameters).flatMap(([name, value]) => [value].flat().map((each) => [name, each]));
  const text = new URLSearchParams(given.filter(([, value]) => value != null && value !== "")).toString();
  return text ? `${path}?${text}` : path;
}

async function request(method, path, body) {
  const headers = { "X-CSRF-Token": page.csrfToken ?? "" };
  if (body !== undefined && !(body instanceof FormData)) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }
  const response = await fetch(`/api${path}`, { method, headers, body }).catch(() => {
    throw new ApiError("gaithost does not answer. Start it again from your computer’s menu, then try again.");
  });
  if (response.ok) return response;
  if (response.status === 401 && page.user) {
    location.assign(withQuery("/login", { next: location.pathname + location.search }));
  }
  const problem = await response.json().catch(() => ({ error: `The server answered with error ${response.status}.` }));
  // The server's own sentence names the fields as programs know them.
  const objections = Object.values(problem.fields ?? {}).join(" ");
  throw new ApiError(objections || problem.error, response.status, problem.fields);
}

const call = (...what) => working(request(...what).then((answer) => (answer.status === 204 ? null : answer.json())));

export const get = (path, parameters) => call("GET", withQuery(path, parameters));
export const post = (path, body) => call("POST", path, body);
export const put = (path, body) => call("PUT", path, body);
export const patch = (path, body) => call("PATCH", path, body);
export const remove = (path) => call("DELETE", path);

/** Saves a file. Unlike a plain link, it turns the logo meanwhile and shows a refusal as a sentence. */
export async function save(path, parameters) {
  const response = await working(request("GET", withQuery(path, parameters)));
  const name = decodeURIComponent(response.headers.get("Content-Disposition").split("UTF-8''")[1]);
  const href = URL.createObjectURL(await working(response.blob()));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Follows a job to its end and gives its result, which is null if it was stopped. */
export function finished(job, onProgress = () => {}) {
  const follow = async () => {
    while (job.state === "running") {
      onProgress(job);
      await new Promise((resolve) => setTimeout(resolve, JOB_GLANCE_MS));
      job = await get(`/jobs/${job.id}`);
    }
    if (job.state === "failed") throw new ApiError(job.error);
    return job.result;
  };
  return working(follow());
}

/** Wraps a loader so that only the answer to its newest call is shown, in whatever order the answers come. */
export function newestOnly(load, show) {
  let newest = 0;
  return async (...given) => {
    const mine = ++newest;
    const answer = await load(...given);
    if (mine === newest) await show(answer, ...given);
  };
}
