/** The state of the connection and of the worker, as both pages show it. */
import { Refused } from "./api.js";
import { byId, setText } from "./dom.js";
import { timeOfDay } from "./format.js";

/** @import {WorkerState} from "./api.js" */

/** @type {number | null} */
let lastContactSeconds = null;

/** @param {WorkerState} worker */
export function showConnected({ not_live, not_ready }) {
  lastContactSeconds = Date.now() / 1e3;
  document.body.classList.remove("stale");
  byId("disconnected").hidden = true;
  if (not_live.length > 0) showStatus("failing", "Worker stuck", not_live);
  else if (not_ready.length > 0) showStatus("warning", "Not ready", not_ready);
  else showStatus("ok", "Live", []);
}

/**
 * Greys the page out: old figures must not pass for good news.
 *
 * @param {unknown} error why the last request failed
 */
export function showDisconnected(error) {
  const cause = error instanceof Refused ? error.message : "The worker does not answer.";
  const since = lastContactSeconds === null ? "" : ` The figures are from ${timeOfDay(lastContactSeconds)}.`;
  document.title = "Disconnected · Homeward";
  document.body.classList.add("stale");
  byId("disconnected").hidden = false;
  setText(byId("disconnected"), `Disconnected. ${cause}${since} The page keeps trying.`);
  showStatus("failing", "Disconnected", []);
}

/**
 * @param {string} health
 * @param {string} label
 * @param {string[]} reasons
 */
function showStatus(health, label, reasons) {
  const status = byId("connection");
  status.dataset.health = health;
  status.title = reasons.join("\n");
  setText(status, label);
}
