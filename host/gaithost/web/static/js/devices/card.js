// A device as it was last seen, with what can be done to it.
import { ApiError, get, post } from "../api.js";
import { button, el, fill, notice, tag } from "../dom.js";
import { day, dotted, fixed, moment, titleOf } from "../format.js";
import { patientLink } from "../session_list.js";
import { download, followDownload } from "./actions.js";
import { hasMotor } from "./settings.js";

const RECENT_MS = 300_000;

export class DeviceCard {
  #about = el("div.stack");
  #work = el("div.stack");
  #onChange;

  /** With `onChange`, this is the card on the device's own page. */
  constructor(device, runningJobs, onChange) {
    this.#onChange = onChange;
    this.node = el(
      "section.card.stack.device",
      { "aria-label": device.name },
      this.#about,
      this.#actions(device),
      this.#work,
    );
    this.show(device);
    const job = runningJobs.find(({ device_ids }) => device_ids.includes(device.id));
    if (job) followDownload(this.#work, job, () => this.reload());
  }

  async reload() {
    this.show(await get(`/devices/${this.device.id}`));
    await this.#onChange?.(this.device);
  }

  show(device) {
    this.device = device;
    const { board_id, loan, connection } = device;
    const title = this.#onChange ? "State" : el("a", { href: `/devices/${device.id}` }, el("bdi", device.name));
    const seen = board_id ? `last reached ${moment(device.seen_at, "never")}` : "its sessions come as files";
    const lent = loan && ["Lent to ", patientLink(loan.patient), ` since ${day(loan.starts_at)}`];
    fill(
      this.#about,
      el(
        "div",
        el(
          "div.heading",
          el("h2", title),
          el("span.row", device.simulated && tag("simulated", "simulated"), board_id && connectionTag(device)),
        ),
        el("p.soft.small", dotted(titleOf(device.instrument), seen)),
      ),
      board_id && [readings(device), el("p", lent || el("span.soft", "Not lent to anyone"))],
      connection.state === "unreachable" && connection.detail && notice("bad", connection.detail),
      device.warnings.map((warning) => notice("warn", warning)),
    );
  }

  #actions({ id, board_id }) {
    const ownPage = !this.#onChange && el("a.button", { href: `/devices/${id}` }, "Settings");
    if (!board_id)
      return el("div.row.actions", el("a.button", { href: `/import?device=${id}` }, "Import files"), ownPage);
    const fetchAll = (erase) => () => download(this.#work, id, () => this.reload(), erase);
    return el(
      "div.row.actions",
      button("Download", fetchAll(false), "primary"),
      button("Check", () => this.#check()),
      ownPage || [
        el("a.button", { href: `/record?device=${id}` }, "Record a walk"),
        button("Download and free its space", fetchAll(true)),
      ],
    );
  }

  async #check() {
    try {
      await post(`/devices/${this.device.id}/status`);
    } catch (error) {
      // The card itself says why a device is out of reach.
      if (!(error instanceof ApiError && error.status === 424)) throw error;
    }
    await this.reload();
  }
}

function connectionTag({ connection: { state }, seen_at }) {
  if (state === "in_use") return tag("In use", "warn");
  if (state === "unreachable") return tag("Out of reach", "bad");
  // The link is open only during work, so an old contact says nothing about now.
  return Date.now() - Date.parse(seen_at) < RECENT_MS ? tag("In reach", "good") : tag("Not checked");
}

function readings({ instrument, battery_pct, free_bytes, unsaved_sessions, settings }) {
  const reading = (name, text) => el("div", el("dt", name), el("dd", text));
  return el(
    "dl.readings",
    reading("Battery", battery_pct == null ? "Not measured" : `${battery_pct}%`),
    reading("Free space", free_bytes == null ? "–" : `${fixed(free_bytes / 1e6, 1)} MB`),
    reading("To download", fixed(unsaved_sessions, 0)),
    hasMotor(instrument) && reading("Vibration", `${fixed(settings.vibration_pct, 0)}%`),
  );
}
