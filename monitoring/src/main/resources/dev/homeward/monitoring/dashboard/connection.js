import { Refused } from "./api.js";
import { byId, setText } from "./dom.js";
import { timeOfDay } from "./format.js";

/** @type {number | null} */
let lastContactSeconds = null;

/**
 * Says whether the page is live, and greys it out when it is not: old figures must not pass for good news.
 *
 * @param {unknown} error why the last request failed, or null
 */
export function showConnection(error) {
  const live = error === null;
  if (live) lastContactSeconds = Date.now() / 1e3;
  document.body.classList.toggle("stale", !live);
  byId("connection").dataset.health = live ? "ok" : "failing";
  setText(byId("connection"), live ? "Live" : "Disconnected");
  byId("disconnected").hidden = live;
  if (!live) {
    const cause = error instanceof Refused ? error.message : "The worker does not answer.";
    const since = lastContactSeconds === null ? "" : ` The figures are from ${timeOfDay(lastContactSeconds)}.`;
    setText(byId("disconnected"), `Disconnected. ${cause}${since} The page keeps trying.`);
    document.title = "Disconnected · Homeward";
    console.warn(error);
  }
}
