/** What the worker answers, and how to ask. Times are seconds since 1970, on the worker's clock. */

/**
 * @typedef {"ok" | "warning" | "failing"} Health
 * @typedef {"set_aside" | "diverging" | "diverged" | "behind" | "heavy" | "rejections" | "iteration_cap" | "gaps" | "slips" | "untied" | "poor_fit" | "waiting"} Problem
 * @typedef {(number | null)[]} Series
 */

/**
 * @typedef {object} MapSummary
 * @property {string} map
 * @property {Health} health
 * @property {Problem[]} problems worst first
 * @property {boolean} held
 * @property {number} seq
 * @property {number} updated
 * @property {number} iterations
 * @property {number} robots
 * @property {number} poses
 * @property {number} kept
 * @property {number} landmarks
 * @property {number} untied_robots
 * @property {number} measurements
 * @property {number} discounted
 * @property {number} waiting
 * @property {number | null} cost_per_dof
 * @property {number} rejected
 * @property {number} gaps
 * @property {number} slips
 * @property {number} divergences
 * @property {number} capped
 * @property {number} events_behind
 * @property {number} [side_solve_seconds]
 * @property {string} [set_aside] the cause
 */

/**
 * @typedef {object} Incident
 * @property {number} time
 * @property {string | null} map
 * @property {"rejection" | "gap" | "slip" | "divergence" | "iteration_cap"} kind
 * @property {string} message
 * @property {number} count
 * @property {string} [reason]
 * @property {number} [partition]
 * @property {number} [offset]
 * @property {string} [excerpt]
 */

/**
 * @typedef {{now: number, not_live: string[], not_ready: string[]}} WorkerState
 * @typedef {{time: number, cost: number, iterations: number}} HistoryPoint
 * @typedef {MapSummary & {history: HistoryPoint[], incidents: Incident[]}} MapDetail
 */

/**
 * @typedef {object} Timeline
 * @property {number[]} time
 * @property {Series} events_per_second
 * @property {number[]} lag
 * @property {Series} latency_median
 * @property {Series} latency_p99
 * @property {Series} iterations
 * @property {number[]} divergences
 * @property {number[]} rejected
 */

/**
 * @typedef {object} Overview
 * @property {number} now
 * @property {string[]} not_live
 * @property {string[]} not_ready
 * @property {Record<"events" | "rejected" | "solves" | "divergences" | "robots" | "poses" | "waiting" | "discounted", number>} totals
 * @property {Record<Health, number>} maps_by_health
 * @property {Record<Problem, number>} maps_by_problem
 * @property {Timeline} timeline
 * @property {number} total
 * @property {number} matching
 * @property {MapSummary[]} maps
 * @property {Incident[]} incidents
 */

/**
 * @typedef {{kind: string, from_robot: string, from: string, to_robot?: string, to: string, weight: number}} Discount
 * @typedef {{point: number, major: number, minor: number, angle: number}} Ellipse with half axes in millimetres
 * @typedef {{kind: string, message: string, mended: boolean}} Finding
 */

/**
 * `x` and `y` hold points in millimetres: each robot's poses in one run, in the order of `robots`, then the landmarks,
 * then the places that priors give.
 *
 * @typedef {object} Drawing
 * @property {{name: string, poses: number, theta: number}[]} robots
 * @property {{name: string, theta: number | null, fixed: boolean}[]} landmarks
 * @property {number[]} x
 * @property {number[]} y
 * @property {number[]} odometry_x of the poses alone
 * @property {number[]} odometry_y
 * @property {number[]} stretch_starts indices of poses
 * @property {number[]} fixed indices of poses
 * @property {number[]} kept indices of poses
 * @property {number[]} window indices of poses
 * @property {number[]} homing pairs of indices
 * @property {number[]} closures pairs of indices
 * @property {number[]} sightings pairs of indices
 * @property {number[]} priors pairs of indices
 * @property {number[]} discounted pairs of indices
 * @property {Ellipse[]} ellipses
 * @property {number} discounted_total with those that cannot be drawn
 * @property {Discount[]} newest_discounted
 * @property {string[]} untied names of robots
 * @property {Finding[]} findings
 */

/** The worker answered, but not with what was asked for. */
export class Refused extends Error {}

const PATIENCE_MS = 5_000;

/** A drawing comes from a solver thread, which may be in a long solve. */
const DRAWING_PATIENCE_MS = 30_000;

/**
 * Relative to the page, so that a proxy may serve it under a prefix. Built from parts, because fetch refuses a URL
 * that inherits a password from the address bar.
 *
 * @param {string} path
 * @param {Record<string, string>} query
 */
function url(path, query) {
  return new URL(`${path}?${new URLSearchParams(query)}`, location.origin + location.pathname).href;
}

/**
 * @param {string} address
 * @param {AbortSignal} signal
 */
async function get(address, signal, patienceMs = PATIENCE_MS) {
  const response = await fetch(address, { signal: AbortSignal.any([signal, AbortSignal.timeout(patienceMs)]) });
  if (!response.ok) {
    const body = await response.json().catch(() => ({}));
    throw new Refused(body.error ?? `The server answered ${response.status}.`);
  }
  return response.json();
}

/**
 * @param {{search: string, offset: number, limit: number}} page
 * @param {AbortSignal} signal
 * @returns {Promise<Overview>}
 */
export function fetchOverview({ search, offset, limit }, signal) {
  return get(url("dashboard/overview", { search, offset: String(offset), limit: String(limit) }), signal);
}

/**
 * @param {string} map
 * @param {AbortSignal} signal
 * @returns {Promise<WorkerState & {detail?: MapDetail}>} without detail if the worker does not know the map
 */
export function fetchMap(map, signal) {
  return get(url("dashboard/map", { map }), signal);
}

/**
 * @param {string} map
 * @param {AbortSignal} signal
 * @returns {Promise<Drawing>}
 */
export function fetchDrawing(map, signal) {
  return get(url("dashboard/drawing", { map }), signal, DRAWING_PATIENCE_MS);
}

/**
 * The name goes in the query, because a browser would take a map named ".." out of a path.
 *
 * @param {string} map
 * @param {string} table
 */
export function csvUrl(map, table) {
  return url(`api/maps/-/${table}.csv`, { map });
}
