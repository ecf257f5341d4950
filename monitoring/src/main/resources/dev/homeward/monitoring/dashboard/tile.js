import { element, setText } from "./dom.js";
import { amount, compact, timeOfDay } from "./format.js";
import { CANVAS_FONT, colour, onThemeChange } from "./theme.js";

/** @import {Series} from "./api.js" */

/**
 * @typedef {object} TileOptions
 * @property {string} title
 * @property {string[]} colours one for each series; the first series is the one that the pointer reads
 * @property {boolean} [bars] for counts of rare things
 * @property {number} [leastTop] keeps the axis from magnifying next to nothing
 * @property {(value: number | null | undefined) => string} [format]
 */

/**
 * @typedef {object} TileContent
 * @property {string} value
 * @property {string} note
 * @property {string} [health]
 * @property {number[]} times
 * @property {Series[]} series
 */

const SHORTEST_SPAN_SECONDS = 10;

/** A figure above its chart. Under the pointer it shows the figure of that moment instead. */
export class Tile {
  #options;
  #value = element("p", { class: "value" });
  #note = element("p", { class: "note" });
  #plot;
  /** @type {TileContent} */
  #content = { value: "", note: "", times: [], series: [] };

  /**
   * @param {HTMLElement} parent
   * @param {TileOptions} options
   */
  constructor(parent, options) {
    this.#options = options;
    const chart = element("div", { class: "chart", "aria-hidden": "true" });
    const title = element("h2", {}, options.title);
    parent.append(element("section", { class: "tile" }, title, this.#value, this.#note, chart));
    const onCursor = () => this.#showFigure();
    this.#plot = new uPlot(plotOptions(options, onCursor), [[], ...options.colours.map(() => [])], chart);
    new ResizeObserver(() => {
      if (chart.clientWidth > 0) this.#plot.setSize({ width: chart.clientWidth, height: chart.clientHeight });
    }).observe(chart);
    onThemeChange(() => this.#plot.redraw(true, true));
  }

  /** @param {TileContent} content */
  show(content) {
    this.#content = content;
    this.#plot.setData([content.times, ...content.series]);
    this.#value.dataset.health = content.health ?? "";
    this.#showFigure();
  }

  #showFigure() {
    const { value, note, times, series } = this.#content;
    const index = this.#plot.cursor.idx ?? times.length;
    const pointed = index < times.length;
    setText(this.#value, pointed ? (this.#options.format ?? amount)(series[0][index]) : value);
    setText(this.#note, pointed ? `at ${timeOfDay(times[index])}` : note);
  }
}

/**
 * @param {TileOptions} options
 * @param {() => void} onCursor
 * @returns {uPlot.Options}
 */
function plotOptions({ colours, bars, leastTop = 1, format = compactOrEmpty }, onCursor) {
  const axis = { stroke: () => colour("muted"), font: CANVAS_FONT, ticks: { show: false }, gap: 4 };
  return {
    width: 100,
    height: 60,
    padding: [7, 4, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
    hooks: { setCursor: [onCursor] },
    scales: {
      x: { range: ({ data: [times] }) => timeRange(times) },
      y: { range: (_, __, highest) => [0, roundUp(Math.max(highest ?? 0, leastTop))] },
    },
    axes: [
      {
        ...axis,
        size: 18,
        grid: { show: false },
        splits: (_, __, first, last) => [(first + last) / 2],
        values: ({ scales: { x } }) => [spanLabel((x.max ?? 0) - (x.min ?? 0))],
      },
      {
        ...axis,
        size: 42,
        // The splits below need no step, but uPlot leaves the axis out unless it finds one that fits.
        incrs: [10],
        space: 0,
        grid: { stroke: () => colour("line"), width: 1 },
        splits: (_, __, bottom, top) => [bottom, top],
        values: (_, [, top]) => ["0", format(top)],
      },
    ],
    series: [
      {},
      ...colours.map((name) => ({
        stroke: () => colour(name),
        fill: () => colour(name) + (bars ? "" : "1c"),
        width: bars ? 0 : 1.5,
        points: { show: (/** @type {uPlot} */ plot) => !bars && plot.data[0].length === 1 },
        paths: bars ? uPlot.paths.bars?.({ size: [1, 6, 2] }) : undefined,
      })),
    ],
  };
}

/** @param {number | null | undefined} value */
function compactOrEmpty(value) {
  return compact(value ?? 0);
}

/**
 * From the data itself: uPlot would spread a single point over years.
 *
 * @param {ArrayLike<number>} times
 * @returns {uPlot.Range.MinMax}
 */
function timeRange(times) {
  const last = times[times.length - 1] ?? 0;
  return [Math.min(times[0] ?? 0, last - SHORTEST_SPAN_SECONDS), last];
}

/** @param {number} seconds */
function spanLabel(seconds) {
  return seconds < 120 ? `over ${Math.round(seconds)} s` : `over ${Math.round(seconds / 60)} min`;
}

/**
 * The next round number, so that the axis changes seldom.
 *
 * @param {number} value
 */
function roundUp(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 2, 3, 4, 5, 6, 8].find((step) => step * decade >= value) ?? 10);
}
