import { fetchOverview } from "./api.js";
import { showConnected, showDisconnected } from "./connection.js";
import { byId, setText, showFigures } from "./dom.js";
import { amount, count, duration } from "./format.js";
import { showFleetIncidents } from "./incidents.js";
import { MapTable } from "./map-table.js";
import { Poller } from "./poller.js";
import { Tile } from "./tile.js";
import { isBehind, isLate, verdict } from "./verdict.js";

/** @import {Overview} from "./api.js" */
/** @import {TileContent, TileOptions} from "./tile.js" */

/** @type {(TileOptions & {content: (overview: Overview) => Omit<TileContent, "times">})[]} */
const TILES = [
  {
    title: "Events a second",
    colours: ["accent"],
    content: ({ timeline, totals }) => ({
      value: amount(timeline.events_per_second.at(-1)),
      note: `${count(totals.events)} in all`,
      series: [timeline.events_per_second],
    }),
  },
  {
    title: "Consumer lag",
    colours: ["accent"],
    leastTop: 100,
    content: ({ timeline }) => ({
      value: amount(timeline.lag.at(-1)),
      note: "records waiting in Kafka",
      health: isBehind(timeline) ? "warning" : "",
      series: [timeline.lag],
    }),
  },
  {
    title: "Latency, p99",
    colours: ["accent", "muted"],
    leastTop: 0.01,
    format: duration,
    content: ({ timeline }) => ({
      value: duration(timeline.latency_p99.at(-1)),
      note: `median ${duration(timeline.latency_median.at(-1))}`,
      health: isLate(timeline) ? "warning" : "",
      series: [timeline.latency_p99, timeline.latency_median],
    }),
  },
  {
    title: "Iterations per solve",
    colours: ["accent"],
    leastTop: 5,
    content: ({ timeline, totals }) => ({
      value: amount(timeline.iterations.at(-1)),
      note: `${count(totals.solves)} solves in all`,
      series: [timeline.iterations],
    }),
  },
  {
    title: "Divergences",
    colours: ["failing"],
    bars: true,
    content: ({ timeline, totals }) => mishaps(timeline.divergences, totals.divergences, "failing"),
  },
  {
    title: "Rejections",
    colours: ["warning"],
    bars: true,
    content: ({ timeline, totals }) => mishaps(timeline.rejected, totals.rejected, "warning"),
  },
];

/** All of the worker's maps at a glance. */
export class FleetPage {
  #root = byId("fleet-page");
  #tiles = TILES.map((options) => new Tile(byId("tiles"), options));
  #table = new MapTable(() => this.#poller.restart());
  /** @type {Poller} */
  #poller = new Poller(
    async (signal) => this.#show(await fetchOverview(this.#table.page, signal)),
    1_000,
    showDisconnected,
  );

  open() {
    this.#root.hidden = false;
    this.#poller.restart();
  }

  close() {
    this.#root.hidden = true;
    this.#poller.stop();
  }

  focusSearch() {
    this.#table.focusSearch();
  }

  /** @param {Overview} overview */
  #show(overview) {
    showConnected(overview);
    const { health, headline, reason } = verdict(overview);
    document.title = `${headline} · Homeward`;
    byId("fleet-verdict").dataset.health = health;
    setText(byId("fleet-headline"), headline);
    setText(byId("fleet-reasons"), reason);
    const { robots, poses, waiting, discounted } = overview.totals;
    showFigures(byId("fleet-totals"), [
      ["Robots", count(robots)],
      ["Poses", count(poses)],
      ["Waiting", count(waiting)],
      ["Discounted", count(discounted)],
    ]);
    TILES.forEach(({ content }, i) => this.#tiles[i].show({ ...content(overview), times: overview.timeline.time }));
    this.#table.show(overview);
    showFleetIncidents(byId("fleet-incidents"), overview.incidents, overview.now);
  }
}

/**
 * @param {number[]} counts one for each second
 * @param {number} total
 * @param {string} health if there were any
 */
function mishaps(counts, total, health) {
  const recent = counts.reduce((sum, value) => sum + value, 0);
  return {
    value: count(recent),
    note: `in 5 min; ${count(total)} in all`,
    health: recent > 0 ? health : "",
    series: [counts.map((value) => value || null)],
  };
}
