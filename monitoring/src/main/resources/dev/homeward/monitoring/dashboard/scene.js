/** @import {Drawing} from "./api.js" */

/**
 * @typedef {{left: number, right: number, bottom: number, top: number}} Box in millimetres
 * @typedef {{robot: number, first: number, last: number}} Run consecutive poses that a line joins
 */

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
   * @param {boolean} withOdometry
   * @returns {Box | null}
   */
  bounds(withOdometry) {
    const { x, y, odometry_x, odometry_y } = this.drawing;
    if (x.length === 0) return null;
    const [left, right] = extent(withOdometry ? [x, odometry_x] : [x]);
    const [bottom, top] = extent(withOdometry ? [y, odometry_y] : [y]);
    return { left, right, bottom, top };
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
