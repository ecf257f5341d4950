import { badge, element, mapLink, patchChildren } from "./dom.js";
import { age, count, timeOfDay } from "./format.js";

/** @import {Incident} from "./api.js" */

const KINDS = {
  rejection: { health: "warning", label: "Rejected" },
  gap: { health: "warning", label: "Odometry gap" },
  slip: { health: "warning", label: "Slip" },
  divergence: { health: "failing", label: "Diverged" },
  iteration_cap: { health: "warning", label: "Iteration cap" },
};

/**
 * For the fleet page: each links to its map.
 *
 * @param {HTMLElement} list
 * @param {Incident[]} incidents
 * @param {number} now
 */
export function showFleetIncidents(list, incidents, now) {
  patchChildren(
    list,
    incidents.map((incident) =>
      incident.map === null
        ? item(incident, now, element("span", {}, "no map"), origin(incident))
        : item(incident, now, mapLink(incident.map), []),
    ),
  );
}

/**
 * For a map's page: each rejection shows its record.
 *
 * @param {HTMLElement} list
 * @param {Incident[]} incidents
 * @param {number} now
 */
export function showMapIncidents(list, incidents, now) {
  patchChildren(
    list,
    incidents.map((incident) => item(incident, now, "", origin(incident))),
  );
}

/**
 * @param {Incident} incident
 * @param {number} now
 * @param {Node | string} subject
 * @param {Node[]} details
 */
function item(incident, now, subject, details) {
  const { health, label } = KINDS[incident.kind];
  const times = incident.count > 1 ? `${count(incident.count)}× · ` : "";
  const when = element("small", { title: timeOfDay(incident.time) }, times + age(now - incident.time));
  return element(
    "li",
    { "data-key": `${incident.map}\n${incident.message}` },
    element("div", { class: "head" }, badge(health, label), subject, when),
    element("p", {}, incident.message),
    ...details,
  );
}

/** @param {Incident} incident */
function origin({ reason, excerpt, partition, offset }) {
  if (reason === undefined) return [];
  return [
    element("code", {}, excerpt || (reason === "unplaced" ? "(a sighting)" : "(an empty record)")),
    element("small", {}, `${reason} · partition ${partition}, offset ${offset}`),
  ];
}
