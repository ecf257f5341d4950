/** @import {Drawing} from "./api.js" */

/**
 * @typedef {{left: number, right: number, bottom: number, top: number}} Box in millimetres
 * @typedef {{robot: number, first: number, last: number}} Run consecutive poses that a line joins
 * @typedef {Scene["robots"][number]} Robot
 * @typedef {Scene["landmarks"][number]} Landmark
 */

/** In sizes of the corrected map. */
const FURTHEST_DRIFT = 3;

export const LANDMARK_LAYERS = ["landmarks", "markers", "surveyed"];

/** A drawing, taken apart once so that painting it is only loops. */
export class Scene {
  /** @param {Drawing} drawing */
  constructor(drawing) {
    this.drawing = drawing;
    const untied = new Set(drawing.untied);
    let next = 0;
    /** Each at its newest pose. */
    this.robots = drawing.robots.map(({ name, poses, theta }) => {
      const first = next;
      next += poses;
      const last = next - 1;
      return { name, first, last, x: drawing.x[last], y: drawing.y[last], theta, tied: !untied.has(name) };
    });
    this.poses = next;
    this.landmarks = drawing.landmarks.map(({ name, theta, fixed }, index) => {
      const point = next + index;
      const layer = fixed ? "surveyed" : theta === null ? "landmarks" : "markers";
      return { name, point, x: drawing.x[point], y: drawing.y[point], theta, layer };
    });
    const inWindow = new Set(drawing.window);
    this.stretches = this.#runs(() => true);
    this.windows = this.#runs((index) => inWindow.has(index));
  }

  /** @param {string} layer the name of one of the page's switches */
  has(layer) {
    if (LANDMARK_LAYERS.includes(layer)) return this.landmarks.some((landmark) => landmark.layer === layer);
    const content = new Map(Object.entries(this.drawing)).get(layer);
    return Array.isArray(content) ? content.length > 0 : this.poses > 0;
  }

  /**
   * What to bring into view. Priors, and odometry that has drifted far, are left out: one wild place would shrink the
   * map to a speck.
   *
   * @param {Set<string>} shown the names of the layers that are on
   * @returns {Box | null}
   */
  bounds(shown) {
    const { x, y, odometry_x, odometry_y } = this.drawing;
    const landmarks = this.landmarks.filter(({ layer }) => shown.has(layer));
    if (this.poses + landmarks.length === 0) return null;
    const xs = [x.slice(0, this.poses), landmarks.map((landmark) => landmark.x)];
    const ys = [y.slice(0, this.poses), landmarks.map((landmark) => landmark.y)];
    const corrected = box(xs, ys);
    const both = box([...xs, odometry_x], [...ys, odometry_y]);
    return shown.has("odometry") && diagonal(both) <= FURTHEST_DRIFT * diagonal(corrected) ? both : corrected;
  }

  /** @param {(index: number) => boolean} included */
  #runs(included) {
    const starts = new Set(this.drawing.stretch_starts);
    /** @type {Run[]} */
    const runs = [];
    this.robots.forEach(({ first, last }, robot) => {
      for (let index = first; index <= last; index++) {
        if (!included(index)) continue;
        const run = runs.at(-1);
        if (run?.robot === robot && run.last === index - 1 && !starts.has(index)) run.last = index;
        else runs.push({ robot, first: index, last: index });
      }
    });
    return runs;
  }
}

/**
 * @param {number[][]} xs
 * @param {number[][]} ys
 * @returns {Box}
 */
function box(xs, ys) {
  const [[left, right], [bottom, top]] = [extent(xs), extent(ys)];
  return { left, right, bottom, top };
}

/** @param {Box} box */
function diagonal({ left, right, bottom, top }) {
  return Math.hypot(right - left, top - bottom);
}

/** @param {number[][]} columns */
function extent(columns) {
  let [least, greatest] = [Infinity, -Infinity];
  for (const column of columns) {
    for (const value of column) {
      least = Math.min(least, value);
      greatest = Math.max(greatest, value);
    }
  }
  return [least, greatest];
}
