/** @import {Viewport} from "./viewport.js" */

/** Browsers take far longer over one path that crosses itself many times than over its pieces. */
const SEGMENTS_PER_PATH = 64;

/** Detail below this cannot be seen. */
const SHORTEST_SEGMENT_PX = 1.5;

/** Draws many lines in one style, quickly: it leaves out what is off the canvas or too small to see. */
export class Strokes {
  #pen;
  #view;
  #xs;
  #ys;
  #segments = 0;
  #penX = NaN;
  #penY = NaN;

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Viewport} view
   * @param {number[]} xs of all points, in millimetres
   * @param {number[]} ys
   */
  constructor(pen, view, xs, ys) {
    this.#pen = pen;
    this.#view = view;
    this.#xs = xs;
    this.#ys = ys;
  }

  /**
   * The line through poses `first` to `last`. With round caps, a single pose is a dot.
   *
   * @param {number} first
   * @param {number} last
   */
  trajectory(first, last) {
    this.#pen.beginPath();
    let [x, y] = [this.#screenX(first), this.#screenY(first)];
    for (let index = Math.min(first + 1, last); index <= last; index++) {
      const nextX = this.#screenX(index);
      const nextY = this.#screenY(index);
      if (index < last && Math.abs(nextX - x) + Math.abs(nextY - y) < SHORTEST_SEGMENT_PX) continue;
      this.#segment(x, y, nextX, nextY);
      x = nextX;
      y = nextY;
    }
    this.#flush();
  }

  /**
   * @param {number[]} pairs of indices
   * @param {number} shortestPx shorter links are left out
   */
  links(pairs, shortestPx) {
    const shortest = shortestPx / this.#view.scale;
    this.#pen.beginPath();
    for (let i = 0; i < pairs.length; i += 2) {
      const from = pairs[i];
      const to = pairs[i + 1];
      if (Math.abs(this.#xs[to] - this.#xs[from]) + Math.abs(this.#ys[to] - this.#ys[from]) < shortest) continue;
      this.#segment(this.#screenX(from), this.#screenY(from), this.#screenX(to), this.#screenY(to));
    }
    this.#flush();
  }

  /**
   * @param {number} x0
   * @param {number} y0
   * @param {number} x1
   * @param {number} y1
   */
  #segment(x0, y0, x1, y1) {
    const { width, height } = this.#view;
    if (Math.max(x0, x1) < 0 || Math.min(x0, x1) > width || Math.max(y0, y1) < 0 || Math.min(y0, y1) > height) return;
    if (x0 !== this.#penX || y0 !== this.#penY) this.#pen.moveTo(x0, y0);
    // A line of no length would get no caps.
    this.#pen.lineTo(x0 === x1 && y0 === y1 ? x1 + 0.01 : x1, y1);
    this.#penX = x1;
    this.#penY = y1;
    if (++this.#segments === SEGMENTS_PER_PATH) this.#flush();
  }

  #flush() {
    this.#pen.stroke();
    this.#pen.beginPath();
    this.#segments = 0;
    this.#penX = NaN;
  }

  /** @param {number} index */
  #screenX(index) {
    return this.#view.toScreenX(this.#xs[index]);
  }

  /** @param {number} index */
  #screenY(index) {
    return this.#view.toScreenY(this.#ys[index]);
  }
}
