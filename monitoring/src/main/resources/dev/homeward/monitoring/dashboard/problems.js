/** The words for what can be wrong with a map. */
import { count, counted, duration } from "./format.js";

/** @import {MapSummary, Problem} from "./api.js" */

/**
 * @typedef {object} Wording
 * @property {string} ofMaps follows a number of maps
 * @property {(map: MapSummary) => string} label
 * @property {string} advice
 * @property {boolean} [failing]
 */

/** @type {Record<Problem, Wording>} worst first */
export const PROBLEMS = {
  set_aside: {
    ofMaps: "set aside",
    label: () => "Set aside",
    advice: "Its events are rejected. A restart tries it again from its saved state, and an “end” discards it.",
    failing: true,
  },
  diverging: {
    ofMaps: "diverging",
    label: () => "Diverging",
    advice: "Its last solve was discarded, so new poses follow odometry alone. Record the map and replay it.",
    failing: true,
  },
  diverged: {
    ofMaps: "recovered from a divergence",
    label: (map) => counted(map.divergences, "divergence"),
    advice: "A solve was discarded in the last five minutes. The map has recovered since.",
  },
  behind: {
    ofMaps: "behind",
    label: (map) => `${counted(map.events_behind, "event")} behind`,
    advice: "Its events exceed its budget, or wait for its side solve. They are safe in Kafka, and its poses are late.",
  },
  heavy: {
    ofMaps: "in a long side solve",
    label: (map) => `Heavy: solving for ${duration(map.side_solve_seconds)}`,
    advice: "The whole map is being solved on another thread. Until then only its newest poses are corrected.",
  },
  rejections: {
    ofMaps: "with rejected events",
    label: (map) => (map.held || map.set_aside ? `${count(map.rejected)} rejected` : "All events rejected"),
    advice: "The incidents give the reasons. The records themselves are in the rejected topic.",
  },
  iteration_cap: {
    ofMaps: "at the iteration cap",
    label: () => "Iteration cap",
    advice: "A solve stopped before it converged. If that goes on, look for wrong measurements.",
  },
  gaps: {
    ofMaps: "with odometry gaps",
    label: (map) => counted(map.gaps, "odometry gap"),
    advice: "Odometry never arrived, so a new stretch was started. Check the robot’s connection.",
  },
  slips: {
    ofMaps: "with slips",
    label: (map) => counted(map.slips, "slip"),
    advice: "Later measurements outvoted odometry: a wheel slipped, or a robot was carried. The incidents say where.",
  },
  untied: {
    ofMaps: "with robots not yet tied",
    label: (map) => `${counted(map.untied_robots, "robot")} not tied`,
    advice: "Until measurements tie all of a robot’s poses to the map’s frame, some rest on a guess.",
  },
  poor_fit: {
    ofMaps: "with a poor fit",
    label: () => "Poor fit",
    advice: "Measurements disagree far beyond their stated noise. Correct the sigmas, or use --robust.",
  },
  waiting: {
    ofMaps: "with many waiting events",
    label: (map) => `${count(map.waiting)} waiting`,
    advice: "Events refer to poses that have not arrived. Check the robot’s pose ids.",
  },
};

/** @param {MapSummary} map */
export function condition(map) {
  return map.problems.map((problem) => PROBLEMS[problem].label(map)).join(" · ") || "Healthy";
}
