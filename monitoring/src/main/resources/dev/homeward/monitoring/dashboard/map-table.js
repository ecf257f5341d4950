import { badge, byId, byIdOfType, element, mapLink, patchChildren, setText } from "./dom.js";
import { age, amount, count, NOTHING } from "./format.js";
import { condition } from "./problems.js";

/** @import {MapSummary, Overview} from "./api.js" */

const PAGE_ROWS = 15;

/**
 * @typedef {object} Column
 * @property {string} title
 * @property {string} style
 * @property {string} hint
 * @property {(map: MapSummary, now: number) => Node | string} cell
 */

/** @type {Column[]} */
const COLUMNS = [
  { title: "Map", style: "name", hint: "The map’s name", cell: (map) => mapLink(map.map) },
  {
    title: "Condition",
    style: "condition",
    hint: "Of the last five minutes",
    cell: (map) => badge(map.health, condition(map)),
  },
  { title: "Robots", style: "number wide", hint: "Robots in the map", cell: (map) => count(map.robots) },
  { title: "Poses", style: "number", hint: "Poses held", cell: (map) => count(map.poses) },
  { title: "Iterations", style: "number", hint: "Of the last solved batch", cell: (map) => count(map.iterations) },
  {
    title: "Cost / dof",
    style: "number",
    hint: "Near 1 when the stated noise is right",
    cell: (map) => (map.cost_per_dof === 0 ? NOTHING : amount(map.cost_per_dof)),
  },
  { title: "Rejected", style: "number wide", hint: "Events rejected", cell: (map) => unlessZero(map.rejected) },
  {
    title: "Discounted",
    style: "number wide",
    hint: "Measurements that --robust takes for wrong",
    cell: (map) => unlessZero(map.discounted),
  },
  {
    title: "Updated",
    style: "number",
    hint: "The last batch or rejection",
    cell: (map, now) => age(now - map.updated),
  },
];

/** The table of maps. The worker searches, sorts and pages, so the page costs the same for any fleet. */
export class MapTable {
  #rows = byId("map-rows");
  #search = byIdOfType("search", HTMLInputElement);
  #offset = 0;
  #matching = 0;
  #refresh;

  /** @param {() => void} refresh fetches `page` anew */
  constructor(refresh) {
    this.#refresh = refresh;
    byId("map-columns").append(
      ...COLUMNS.map(({ title, style, hint }) => element("th", { class: style, scope: "col", title: hint }, title)),
    );
    this.#search.addEventListener("input", () => this.#turnTo(0));
    this.#search.addEventListener("keydown", (event) => {
      if (event.key === "Enter") this.#rows.querySelector("a")?.click();
      if (event.key === "ArrowDown") this.#focusRow(event, this.#rows.firstElementChild);
    });
    byId("previous-page").addEventListener("click", () => this.#turnTo(this.#offset - PAGE_ROWS));
    byId("next-page").addEventListener("click", () => this.#turnTo(this.#offset + PAGE_ROWS));
    this.#rows.addEventListener("click", ({ target }) => {
      const plainClick = target instanceof Element && !target.closest("a") && getSelection()?.isCollapsed;
      if (plainClick) target.closest("tr")?.querySelector("a")?.click();
    });
    this.#rows.addEventListener("keydown", (event) => {
      const row = document.activeElement?.closest("tr");
      if (event.key === "ArrowDown") this.#focusRow(event, row?.nextElementSibling);
      if (event.key === "ArrowUp") this.#focusRow(event, row?.previousElementSibling);
    });
  }

  get page() {
    return { search: this.#search.value.trim(), offset: this.#offset, limit: PAGE_ROWS };
  }

  focusSearch() {
    this.#search.focus();
    this.#search.select();
  }

  /** @param {Overview} overview */
  show({ maps, matching, total, now }) {
    this.#matching = matching;
    if (maps.length === 0 && this.#offset > 0) {
      this.#turnTo(this.#offset);
      return;
    }
    patchChildren(
      this.#rows,
      maps.map((map) => mapRow(map, now)),
    );
    byId("no-maps").hidden = matching > 0;
    setText(
      byId("no-maps"),
      total === 0 ? "Maps appear here as their events arrive." : `No map of this worker matches “${this.page.search}”.`,
    );
    const end = this.#offset + maps.length;
    byId("pager").hidden = matching <= PAGE_ROWS;
    setText(byId("page-range"), `${count(this.#offset + 1)}–${count(end)} of ${count(matching)}`);
    // Not `disabled`, which would take the keyboard's focus away.
    byId("previous-page").setAttribute("aria-disabled", String(this.#offset === 0));
    byId("next-page").setAttribute("aria-disabled", String(end >= matching));
  }

  /** @param {number} offset */
  #turnTo(offset) {
    const lastPage = Math.floor((this.#matching - 1) / PAGE_ROWS) * PAGE_ROWS;
    this.#offset = Math.max(0, Math.min(offset, lastPage));
    this.#refresh();
  }

  /**
   * @param {Event} event
   * @param {Element | null | undefined} row
   */
  #focusRow(event, row) {
    event.preventDefault();
    row?.querySelector("a")?.focus();
  }
}

/**
 * @param {MapSummary} map
 * @param {number} now
 */
function mapRow(map, now) {
  const cells = COLUMNS.map(({ style, cell }) => element("td", { class: style }, cell(map, now)));
  return element("tr", { "data-key": map.map }, ...cells);
}

/** @param {number} value */
function unlessZero(value) {
  return value === 0 ? element("span", { class: "nothing" }, NOTHING) : count(value);
}
