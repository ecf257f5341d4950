/** Paints what stands at single points of a map. The pen's style is the caller's, unless a mark has its own. */
import { label } from "./grid.js";
import { CANVAS_FONT, colour } from "./theme.js";

/** @import {Ellipse} from "./api.js" */
/** @import {Landmark, Robot, Scene} from "./scene.js" */
/** @import {Viewport} from "./viewport.js" */

const NAMED_ROBOTS = 30;
const SQUARE_PX_PER_NAME = 10_000;
const NAME_CHARACTERS = 24;
const MARK_RADIUS_PX = 12;

/** A smaller one would blur the mark at its centre, or pass for the ring of a kept pose. */
const SMALLEST_ELLIPSE_PX = 6;

const ARROWHEAD = new Path2D("M11 0 L-7 7 L-3 0 L-7 -7 Z");
const DIAMOND = new Path2D("M5 0 L0 5 L-5 0 L0 -5 Z");
const POINTER = new Path2D("M0 0 H11");

export class Marks {
  #pen;
  #view;
  #drawing;

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Viewport} view
   * @param {Scene} scene
   */
  constructor(pen, view, { drawing }) {
    this.#pen = pen;
    this.#view = view;
    this.#drawing = drawing;
  }

  /** @param {number[]} points */
  squares(points) {
    for (const point of points) this.#at(point, (x, y) => this.#pen.fillRect(x - 3, y - 3, 6, 6));
  }

  /** @param {number[]} points */
  rings(points) {
    for (const point of points) this.#at(point, (x, y) => this.#outline(x, y, 3.5, 3.5, 0));
  }

  /** @param {number[]} points */
  crosses(points) {
    for (const point of points) {
      this.#at(point, (x, y) => {
        this.#pen.fillRect(x - 4, y - 0.75, 8, 1.5);
        this.#pen.fillRect(x - 0.75, y - 4, 1.5, 8);
      });
    }
  }

  /** @param {Ellipse[]} ellipses */
  ellipses(ellipses) {
    const { scale } = this.#view;
    for (const { point, major, minor, angle } of ellipses) {
      if (major * scale < SMALLEST_ELLIPSE_PX) continue;
      this.#at(point, (x, y) => this.#outline(x, y, major * scale, minor * scale, -angle), major * scale);
    }
  }

  /**
   * Each as a diamond, with a pointer along its heading if it has one.
   *
   * @param {Landmark[]} landmarks
   */
  landmarks(landmarks) {
    for (const { point, theta } of landmarks) {
      this.#at(point, (x, y) => {
        this.#turned(x, y, 0, () => this.#pen.fill(DIAMOND));
        if (theta !== null) this.#turned(x, y, theta, () => this.#pen.stroke(POINTER));
      });
    }
  }

  /**
   * Only while few are in view.
   *
   * @param {Landmark[]} landmarks
   */
  landmarkNames(landmarks) {
    /** @type {[string, number, number][]} */
    const inView = [];
    for (const { name, point } of landmarks) this.#at(point, (x, y) => inView.push([name, x, y]));
    if (inView.length * SQUARE_PX_PER_NAME > this.#view.width * this.#view.height) return;
    this.#pen.save();
    Object.assign(this.#pen, { font: CANVAS_FONT, fillStyle: colour("muted"), textAlign: "center" });
    /** @type {DOMRect[]} */
    const taken = [];
    for (const [name, x, y] of inView) {
      const text = shortened(name);
      const { width } = this.#pen.measureText(text);
      const box = new DOMRect(x - width / 2 - 2, y + 10, width + 4, 12);
      if (taken.some((other) => overlap(box, other))) continue;
      taken.push(box);
      label(this.#pen, text, x, y + 20);
    }
    this.#pen.restore();
  }

  /**
   * Each as an arrowhead along its heading, which is hollow until the robot is tied to the map's frame.
   *
   * @param {Robot[]} robots
   * @param {(robot: number) => string} colourOf
   */
  robots(robots, colourOf) {
    const pen = this.#pen;
    const [card, text] = [colour("card"), colour("text")];
    Object.assign(pen, { font: `600 ${CANVAS_FONT}`, lineJoin: "round", lineWidth: 3 });
    robots.forEach(({ name, last, theta, tied }, index) =>
      this.#at(last, (x, y) => {
        [pen.fillStyle, pen.strokeStyle] = tied ? [colourOf(index), card] : [card, colourOf(index)];
        this.#turned(x, y, theta, () => {
          pen.stroke(ARROWHEAD);
          pen.fill(ARROWHEAD);
        });
        if (robots.length > NAMED_ROBOTS) return;
        const words = shortened(name) + (tied ? "" : " (not tied)");
        const { width } = pen.measureText(words);
        pen.fillStyle = text;
        label(pen, words, x + 12 + width < this.#view.width ? x + 12 : x - 12 - width, y - 10);
      }),
    );
  }

  /**
   * Leaves out what is off the canvas.
   *
   * @param {number} point
   * @param {(x: number, y: number) => void} paint gets its place in pixels
   */
  #at(point, paint, radius = MARK_RADIUS_PX) {
    const view = this.#view;
    const [x, y] = [view.toScreenX(this.#drawing.x[point]), view.toScreenY(this.#drawing.y[point])];
    if (x > -radius && x < view.width + radius && y > -radius && y < view.height + radius) paint(x, y);
  }

  /**
   * @param {number} x
   * @param {number} y
   * @param {number} theta
   * @param {() => void} paint
   */
  #turned(x, y, theta, paint) {
    this.#pen.save();
    this.#pen.translate(x, y);
    this.#pen.rotate(-theta);
    paint();
    this.#pen.restore();
  }

  /** @param {[x: number, y: number, major: number, minor: number, angle: number]} ellipse */
  #outline(...ellipse) {
    this.#pen.beginPath();
    this.#pen.ellipse(...ellipse, 0, 2 * Math.PI);
    this.#pen.stroke();
  }
}

/**
 * @param {DOMRect} a
 * @param {DOMRect} b
 */
function overlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/** @param {string} name */
function shortened(name) {
  const characters = [...name];
  return characters.length > NAME_CHARACTERS ? `${characters.slice(0, NAME_CHARACTERS).join("")}…` : name;
}
