// The frames of one live session. Each holds only the parts that changed, and is answered once it is drawn.
import { get } from "../api.js";

const SILENCE_MS = 1500;
const GIVE_UP_MS = 6000;
const RETRY_MS = 1000;
const UNKNOWN = 4404;

/** Calls `show(frame, changed)` until the session ends, and `offline()` while the server is silent. It reconnects. */
export function watch(path, { show, offline, unknown }) {
  const frame = {};
  let undrawn = {};
  let socket;
  let heardAt = performance.now();
  let triedAt = heardAt;
  const hasEnded = () => frame.live?.state === "ended";

  function connect() {
    const own = (socket = new WebSocket(`${location.origin.replace("http", "ws")}/api${path}/frames`));
    triedAt = performance.now();
    own.onmessage = ({ data }) => {
      const changed = JSON.parse(data);
      Object.assign(frame, changed);
      Object.assign(undrawn, changed);
      heardAt = performance.now();
      // A hidden tab draws nothing, and so is sent nothing. What it got last is too old to show as live.
      requestAnimationFrame(() => {
        if (own.readyState === WebSocket.OPEN) own.send("next");
        if (performance.now() - heardAt > SILENCE_MS && !hasEnded()) return;
        show(frame, undrawn);
        undrawn = {};
      });
    };
    own.onclose = ({ code }) => {
      if (code === UNKNOWN) {
        frame.live = { state: "ended" };
        unknown();
      } else if (!hasEnded()) {
        offline();
        // A socket does not say why it was refused. This leads to the login if that has run out.
        get(path).catch(() => {});
      }
    };
  }

  function drop(old) {
    old.onmessage = old.onclose = null;
    old.close();
  }

  const watchdog = setInterval(() => {
    if (hasEnded()) return clearInterval(watchdog);
    const now = performance.now();
    if (now - heardAt > SILENCE_MS) offline();
    const isDead = socket.readyState === WebSocket.CLOSED ? now - triedAt > RETRY_MS : now - Math.max(heardAt, triedAt) > GIVE_UP_MS;
    if (isDead && !document.hidden) {
      drop(socket);
      connect();
    }
  }, SILENCE_MS / 6);
  connect();
}
