import { byId, byIdOfType } from "./dom.js";
import { counted } from "./format.js";
import { listenForGestures, ZOOM_STEP } from "./gestures.js";
import { paintGrid, paintScale } from "./grid.js";
import { paintScene } from "./painter.js";
import { onThemeChange } from "./theme.js";
import { Viewport } from "./viewport.js";

/** @import {Scene} from "./scene.js" */

/** The drawing of a map with its controls. It keeps the whole map in view until the user pans or zooms. */
export class MapCanvas {
  #canvas = byIdOfType("map-canvas", HTMLCanvasElement);
  #layers = [...byId("layers").querySelectorAll("input")];
  #viewport = new Viewport();
  /** @type {Scene | null} */
  #scene = null;
  #fitting = true;
  #frameRequested = false;

  constructor() {
    listenForGestures(this.#canvas, this);
    byId("zoom-in").addEventListener("click", () => this.zoom(ZOOM_STEP));
    byId("zoom-out").addEventListener("click", () => this.zoom(1 / ZOOM_STEP));
    byId("fit").addEventListener("click", () => this.#setFitting(!this.#fitting));
    byId("layers").addEventListener("change", () => this.#requestFrame());
    new ResizeObserver(() => this.#requestFrame()).observe(this.#canvas);
    onThemeChange(() => this.#requestFrame());
  }

  /** @param {Scene | null} scene */
  show(scene) {
    this.#scene = scene;
    for (const layer of this.#layers) layer.parentElement?.toggleAttribute("hidden", !scene?.has(layer.name));
    const poses = counted(scene?.poses ?? 0, "pose");
    this.#canvas.setAttribute("aria-label", `Map with ${poses} of ${counted(scene?.robots.length ?? 0, "robot")}`);
    this.#requestFrame();
  }

  fit() {
    this.#setFitting(true);
  }

  /**
   * @param {number} dx
   * @param {number} dy
   */
  pan(dx, dy) {
    this.#viewport.pan(dx, dy);
    this.#setFitting(false);
  }

  /**
   * @param {number} factor
   * @param {number} [x]
   * @param {number} [y]
   */
  zoom(factor, x, y) {
    this.#viewport.zoom(factor, x, y);
    this.#setFitting(false);
  }

  /** @param {boolean} fitting */
  #setFitting(fitting) {
    this.#fitting = fitting;
    byId("fit").setAttribute("aria-pressed", String(fitting));
    this.#requestFrame();
  }

  #requestFrame() {
    if (this.#frameRequested) return;
    this.#frameRequested = true;
    requestAnimationFrame(() => {
      this.#frameRequested = false;
      this.#paint();
    });
  }

  #paint() {
    const pen = this.#clearedPen();
    const shown = new Set(this.#layers.filter((layer) => layer.checked).map((layer) => layer.name));
    const bounds = this.#scene?.bounds(shown);
    if (!pen || !this.#scene || !bounds) return;
    if (this.#fitting) this.#viewport.fit(bounds);
    paintGrid(pen, this.#viewport);
    paintScene(pen, this.#viewport, this.#scene, shown);
    paintScale(pen, this.#viewport);
  }

  /** One of its units is a CSS pixel. */
  #clearedPen() {
    const canvas = this.#canvas;
    this.#viewport.width = canvas.clientWidth;
    this.#viewport.height = canvas.clientHeight;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    const pen = canvas.getContext("2d");
    pen?.scale(devicePixelRatio, devicePixelRatio);
    return pen;
  }
}
