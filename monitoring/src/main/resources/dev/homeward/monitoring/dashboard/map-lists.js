/** What a map's drawing shows, as text. */
import { badge, byId, element, patchChildren, setText } from "./dom.js";
import { count, NOTHING } from "./format.js";

/** @import {Scene} from "./scene.js" */

const LISTED = 50;

/** @param {Scene | null} scene */
export function showLists(scene) {
  const robots = scene?.robots ?? [];
  const untiedFirst = [...robots].sort((a, b) => Number(a.tied) - Number(b.tied));
  showList("robot", untiedFirst, robots.length, "", (robot) => {
    const name = text(robot.name);
    if (!robot.tied) name.append(element("div", {}, badge("warning", "not tied")));
    return [name, ...place(robot)];
  });

  const landmarks = scene?.landmarks ?? [];
  showList("landmark", landmarks, landmarks.length, "", (landmark) => [text(landmark.name), ...place(landmark)]);

  /** @type {(robot: string | undefined, id: string) => HTMLElement} */
  const end = (robot, id) => text(robot === undefined || robots.length === 1 ? id : `${robot} #${id}`);
  const discounts = [...(scene?.drawing.newest_discounted ?? [])].reverse();
  showList("discount", discounts, scene?.drawing.discounted_total ?? 0, "newest ", (link) => [
    text(link.kind),
    end(link.from_robot, link.from),
    end(link.to_robot, link.to),
    number(fixed(link.weight, 3)),
  ]);
}

/**
 * @template T
 * @param {string} name with which the ids of its card begin
 * @param {T[]} items
 * @param {number} total
 * @param {string} which says how the listed ones were chosen
 * @param {(item: T) => HTMLElement[]} cells
 */
function showList(name, items, total, which, cells) {
  const listed = items.slice(0, LISTED);
  byId(`${name}s`).hidden = total === 0;
  setText(byId(`${name}s-note`), total > listed.length ? `${which}${listed.length} of ${count(total)}` : "");
  patchChildren(
    byId(`${name}-rows`),
    listed.map((item) => element("tr", {}, ...cells(item))),
  );
}

/** @param {{x: number, y: number, theta: number | null}} at */
function place({ x, y, theta }) {
  const heading = theta === null ? NOTHING : `${fixed((theta * 180) / Math.PI, 0)}°`;
  return [fixed(x / 1e3, 2), fixed(y / 1e3, 2), heading].map(number);
}

/** @param {string} words */
function text(words) {
  return element("td", { title: words }, element("bdi", {}, words));
}

/** @param {string} digits */
function number(digits) {
  return element("td", { class: "number" }, digits);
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
