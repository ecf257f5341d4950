/** What makes a drawing to scale: grid lines, their coordinates in metres, and a scale bar one square long. */
import { CANVAS_FONT, colour } from "./theme.js";

/** @import {Viewport} from "./viewport.js" */

const LEAST_SQUARE_PX = 70;

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Viewport} view
 */
export function paintGrid(pen, view) {
  const { columns, rows } = gridLines(view);
  pen.fillStyle = colour("grid");
  for (const x of columns) pen.fillRect(Math.round(view.toScreenX(x)), 0, 1, view.height);
  for (const y of rows) pen.fillRect(0, Math.round(view.toScreenY(y)), view.width, 1);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Viewport} view
 */
export function paintScale(pen, view) {
  const { columns, rows, step } = gridLines(view);
  pen.font = CANVAS_FONT;
  pen.fillStyle = colour("muted");
  for (const x of columns) label(pen, String(x / 1e3), view.toScreenX(x) + 4, view.height - 6);
  for (const y of rows) {
    const baseline = view.toScreenY(y) - 4;
    if (baseline > 12 && baseline < view.height - 24) label(pen, String(y / 1e3), 6, baseline);
  }
  const [length, right, y] = [step * view.scale, view.width - 16, view.height - 30];
  pen.fillStyle = colour("text");
  pen.fillRect(right - length, y, length, 1.5);
  pen.fillRect(right - length, y - 4, 1.5, 4);
  pen.fillRect(right - 1.5, y - 4, 1.5, 4);
  pen.textAlign = "center";
  label(pen, step >= 1e6 ? `${step / 1e6} km` : `${step / 1e3} m`, right - length / 2, y - 5);
}

/**
 * Text with a rim in the card's colour, readable over any lines.
 *
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {number} x
 * @param {number} y
 */
export function label(pen, text, x, y) {
  pen.strokeStyle = colour("card");
  pen.lineWidth = 3;
  pen.lineJoin = "round";
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

/** @param {Viewport} view */
function gridLines(view) {
  const least = LEAST_SQUARE_PX / view.scale;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
  const { left, right, bottom, top } = view.visible();
  return { step, columns: multiples(step, left, right), rows: multiples(step, bottom, top) };
}

/**
 * @param {number} step
 * @param {number} from
 * @param {number} to
 */
function multiples(step, from, to) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, i) => (first + i) * step);
}
