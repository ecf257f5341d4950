/** Paints a map, layer by layer. */
import { label } from "./grid.js";
import { Strokes } from "./strokes.js";
import { CANVAS_FONT, colour } from "./theme.js";

/** @import {Scene} from "./scene.js" */
/** @import {Viewport} from "./viewport.js" */

const ROBOT_COLOURS = 6;
const NAMED_ROBOTS = 30;
const NAME_CHARACTERS = 24;

/** A shorter link would hide under the trajectory. */
const SHORTEST_LINK_PX = 4;

/** From this many poses on, lines are one device pixel wide: clearer in a dense map, and several times faster. */
const DENSE_POSES = 4_000;

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Viewport} view
 * @param {Scene} scene
 * @param {Set<string>} shown the names of the layers that are on
 */
export function paintScene(pen, view, scene, shown) {
  const { drawing } = scene;
  const corrected = new Strokes(pen, view, drawing.x, drawing.y);
  const odometry = new Strokes(pen, view, drawing.odometry_x, drawing.odometry_y);
  const robotColours = Array.from({ length: ROBOT_COLOURS }, (_, i) => colour(`robot-${i}`));
  const hairline = 1 / devicePixelRatio;
  const dense = drawing.x.length >= DENSE_POSES;

  /** @type {(name: string, style: Partial<CanvasRenderingContext2D>, paint: () => void) => void} */
  const layer = (name, style, paint) => {
    if (!shown.has(name)) return;
    pen.save();
    Object.assign(pen, { lineJoin: "round", lineCap: "round" }, style);
    paint();
    pen.restore();
  };

  layer("window", { strokeStyle: colour("window"), lineWidth: 9 }, () => {
    for (const { first, last } of scene.windows) corrected.trajectory(first, last);
  });
  layer("odometry", { strokeStyle: colour("odometry"), lineWidth: dense ? hairline : 1.25 }, () => {
    for (const { first, last } of scene.stretches) odometry.trajectory(first, last);
  });
  for (const name of /** @type {const} */ (["homing", "closures"])) {
    const style = { strokeStyle: colour(name), lineWidth: hairline, globalAlpha: dense ? 0.35 : 0.6 };
    layer(name, style, () => corrected.links(drawing[name], SHORTEST_LINK_PX));
  }
  layer("corrected", { lineWidth: dense ? hairline : 2 }, () => {
    for (const { robot, first, last } of scene.stretches) {
      pen.strokeStyle = robotColours[robot % ROBOT_COLOURS];
      corrected.trajectory(first, last);
    }
  });
  layer("discounted", { strokeStyle: colour("failing"), lineWidth: dense ? hairline : 1.75, lineCap: "butt" }, () => {
    pen.setLineDash([4, 3]);
    corrected.links(drawing.discounted, 0);
  });
  paintFixedPoses(pen, view, scene);
  paintRobots(pen, view, scene, robotColours);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Viewport} view
 * @param {Scene} scene
 */
function paintFixedPoses(pen, view, { drawing }) {
  pen.fillStyle = colour("text");
  for (const index of drawing.fixed) {
    pen.fillRect(view.toScreenX(drawing.x[index]) - 3, view.toScreenY(drawing.y[index]) - 3, 6, 6);
  }
}

/**
 * Each as an arrowhead along its heading.
 *
 * @param {CanvasRenderingContext2D} pen
 * @param {Viewport} view
 * @param {Scene} scene
 * @param {string[]} colours
 */
function paintRobots(pen, view, { robots }, colours) {
  const arrowhead = new Path2D("M11 0 L-7 7 L-3 0 L-7 -7 Z");
  const [rim, text] = [colour("card"), colour("text")];
  pen.font = `600 ${CANVAS_FONT}`;
  robots.forEach((robot, index) => {
    const [x, y] = [view.toScreenX(robot.x), view.toScreenY(robot.y)];
    pen.save();
    pen.translate(x, y);
    pen.rotate(-robot.theta);
    Object.assign(pen, {
      fillStyle: colours[index % ROBOT_COLOURS],
      strokeStyle: rim,
      lineWidth: 3,
      lineJoin: "round",
    });
    pen.stroke(arrowhead);
    pen.fill(arrowhead);
    pen.restore();
    if (robots.length <= NAMED_ROBOTS) {
      const name = shortened(robot.name);
      const width = pen.measureText(name).width;
      pen.fillStyle = text;
      label(pen, name, x + 12 + width < view.width ? x + 12 : x - 12 - width, y - 10);
    }
  });
}

/** @param {string} name */
function shortened(name) {
  const characters = [...name];
  return characters.length > NAME_CHARACTERS ? `${characters.slice(0, NAME_CHARACTERS).join("")}…` : name;
}
