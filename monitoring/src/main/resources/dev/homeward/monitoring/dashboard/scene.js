/** @import {Drawing} from "./api.js" */

/**
 * @typedef {{left: number, right: number, bottom: number, top: number}} Box in millimetres
 * @typedef {{robot: number, first: number, last: number}} Run consecutive poses that a line joins
 */

/** In sizes of the corrected map. */
const FURTHEST_DRIFT = 3;

/** A drawing, taken apart once so that painting it is only loops. */
export class Scene {
  /** @param {Drawing} drawing */
  constructor(drawing) {
    this.drawing = drawing;
    let next = 0;
    /** Each at its newest pose. */
    this.robots = drawing.robots.map(({ name, poses, theta }) => {
      const first = next;
      next += poses;
      return { name, first, last: next - 1, x: drawing.x[next - 1], y: drawing.y[next - 1], theta };
    });
    const inWindow = new Set(drawing.window);
    this.stretches = this.#runs(() => true);
    this.windows = this.#runs((index) => inWindow.has(index));
  }

  /**
   * What to bring into view. Odometry that has drifted far is left out, as it would shrink the map to a speck.
   *
   * @param {boolean} withOdometry
   * @returns {Box | null}
   */
  bounds(withOdometry) {
    const { x, y, odometry_x, odometry_y } = this.drawing;
    if (x.length === 0) return null;
    const corrected = box([x], [y]);
    const both = box([x, odometry_x], [y, odometry_y]);
    return withOdometry && diagonal(both) <= FURTHEST_DRIFT * diagonal(corrected) ? both : corrected;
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
