/** What a map's drawing shows, as text. */
import { byId, element, patchChildren, setText } from "./dom.js";
import { count } from "./format.js";

/** @import {Scene} from "./scene.js" */

const LISTED_ROBOTS = 50;

/** @param {Scene | null} scene */
export function showRobots(scene) {
  const robots = scene?.robots ?? [];
  byId("robots").hidden = robots.length === 0;
  setText(byId("robots-note"), robots.length > LISTED_ROBOTS ? `${LISTED_ROBOTS} of ${count(robots.length)}` : "");
  patchChildren(
    byId("robot-rows"),
    robots
      .slice(0, LISTED_ROBOTS)
      .map(({ name, x, y, theta }) => row([name], [fixed(x / 1e3, 2), fixed(y / 1e3, 2), `${degrees(theta)}°`])),
  );
}

/** @param {Scene | null} scene */
export function showDiscounts(scene) {
  const listed = scene?.drawing.newest_discounted ?? [];
  const total = (scene?.drawing.discounted.length ?? 0) / 2;
  /** @type {(robot: string, id: string) => string} */
  const pose = (robot, id) => (scene?.robots.length === 1 ? id : `${robot} #${id}`);
  byId("discounts").hidden = listed.length === 0;
  setText(byId("discounts-note"), total > listed.length ? `newest ${listed.length} of ${count(total)}` : "");
  patchChildren(
    byId("discount-rows"),
    [...listed]
      .reverse()
      .map((link) =>
        row([link.kind, pose(link.from_robot, link.from), pose(link.to_robot, link.to)], [fixed(link.weight, 3)]),
      ),
  );
}

/**
 * @param {string[]} texts
 * @param {string[]} numbers
 */
function row(texts, numbers) {
  return element(
    "tr",
    {},
    ...texts.map((text) => element("td", { title: text }, element("bdi", {}, text))),
    ...numbers.map((text) => element("td", { class: "number" }, text)),
  );
}

/**
 * Never "-0.00".
 *
 * @param {number} value
 * @param {number} digits
 */
function fixed(value, digits) {
  return (Number(value.toFixed(digits)) + 0).toFixed(digits);
}

/** @param {number} radians */
function degrees(radians) {
  return fixed((radians * 180) / Math.PI, 0);
}
