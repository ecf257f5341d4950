import { csvUrl, fetchDrawing, fetchMap } from "./api.js";
import { showConnected, showDisconnected } from "./connection.js";
import { badge, byId, element, patchChildren, setText, showFigures } from "./dom.js";
import { age, amount, count, counted, NOTHING } from "./format.js";
import { showMapIncidents } from "./incidents.js";
import { MapCanvas } from "./map-canvas.js";
import { showLists } from "./map-lists.js";
import { Poller } from "./poller.js";
import { PROBLEMS } from "./problems.js";
import { Scene } from "./scene.js";
import { Tile } from "./tile.js";

/** @import {Finding, MapDetail} from "./api.js" */

const PAUSE_MS = 500;

/** One map. Its figures and its drawing are fetched apart, so that a long solve holds up only the drawing. */
export class MapPage {
  #root = byId("map-page");
  #canvas = new MapCanvas();
  #cost = new Tile(byId("map-tiles"), { title: "Cost", colours: ["accent"] });
  #iterations = new Tile(byId("map-tiles"), { title: "Iterations per batch", colours: ["accent"], leastTop: 5 });
  #figures = new Poller((signal) => this.#fetchFigures(signal), PAUSE_MS, showDisconnected);
  #drawing = new Poller((signal) => this.#fetchDrawing(signal), PAUSE_MS, showDrawingFailure);
  #map = "";
  /** @type {Finding[]} they come with the drawing */
  #findings = [];
  /** Both change with each batch, and are empty while there is nothing to draw. */
  #newestVersion = "";
  #drawnVersion = "";

  /** @param {string} map */
  open(map) {
    this.#map = map;
    this.#showAbsence("Loading", "");
    this.#canvas.fit();
    setText(byId("map-name"), map);
    for (const link of this.#root.querySelectorAll("a")) {
      if (link.dataset.table) link.href = csvUrl(map, link.dataset.table);
    }
    this.#root.hidden = false;
    this.#figures.restart();
  }

  close() {
    this.#root.hidden = true;
    this.#figures.stop();
    this.#drawing.stop();
  }

  /** @param {AbortSignal} signal */
  async #fetchFigures(signal) {
    const { detail, ...worker } = await fetchMap(this.#map, signal);
    document.title = `${this.#map} · Homeward`;
    showConnected(worker);
    if (detail) this.#showFigures(detail, worker.now);
    else
      this.#showAbsence("Not here", "This worker holds no such map. It may have ended, or belong to another worker.");
  }

  /** @param {AbortSignal} signal */
  async #fetchDrawing(signal) {
    const version = this.#newestVersion;
    if (version === this.#drawnVersion) return;
    this.#showScene(new Scene(await fetchDrawing(this.#map, signal)));
    this.#drawnVersion = version;
  }

  /**
   * @param {MapDetail} detail
   * @param {number} now
   */
  #showFigures(detail, now) {
    byId("map-content").hidden = false;
    byId("download").hidden = !detail.held;
    showVerdict(detail, this.#findings, now);
    showMapIncidents(byId("map-incidents"), detail.incidents, now);
    const times = detail.history.map((point) => point.time);
    this.#cost.show({
      value: amount(detail.history.at(-1)?.cost),
      note: describeFit(detail),
      times,
      series: [detail.history.map((point) => point.cost)],
    });
    this.#iterations.show({
      value: times.length > 0 ? count(detail.iterations) : NOTHING,
      note: counted(detail.seq, "batch", "batches"),
      times,
      series: [detail.history.map((point) => point.iterations)],
    });
    const first = this.#newestVersion === "";
    this.#newestVersion = detail.held ? `${detail.seq}@${detail.updated}` : "";
    if (!detail.held)
      this.#showNoPoses(detail.set_aside ? "this map is set aside" : "every event of this map was rejected");
    else if (first) this.#drawing.restart();
  }

  /** @param {string} reason */
  #showNoPoses(reason) {
    this.#drawing.stop();
    this.#drawnVersion = "";
    this.#showScene(null);
    setText(byId("no-drawing"), `No poses: ${reason}.`);
  }

  /** @param {Scene | null} scene */
  #showScene(scene) {
    this.#canvas.show(scene);
    setText(byId("no-drawing"), !scene ? "Loading" : scene.robots.length === 0 ? "No poses yet." : "");
    showLists(scene);
    this.#findings = scene?.drawing.findings ?? [];
    byId("download-kept").hidden = !scene?.has("kept");
    byId("download-covariances").hidden = !scene?.has("ellipses");
  }

  /**
   * @param {string} label
   * @param {string} explanation
   */
  #showAbsence(label, explanation) {
    this.#drawing.stop();
    this.#newestVersion = this.#drawnVersion = "";
    this.#showScene(null);
    byId("map-content").hidden = true;
    byId("map-verdict").dataset.health = "unknown";
    patchChildren(byId("map-problems"), [element("li", {}, badge("unknown", label), explanation)]);
    showFigures(byId("map-totals"), []);
  }
}

/**
 * @param {MapDetail} detail
 * @param {Finding[]} findings
 * @param {number} now
 */
function showVerdict(detail, findings, now) {
  const open = findings.filter((finding) => !finding.mended);
  byId("map-verdict").dataset.health = detail.health === "ok" && open.length > 0 ? "warning" : detail.health;
  const problems = detail.problems.map((problem) => {
    const { label, advice, failing } = PROBLEMS[problem];
    const cause = problem === "set_aside" ? `Because ${detail.set_aside}. ` : "";
    return element("li", {}, badge(failing ? "failing" : "warning", label(detail)), cause + advice);
  });
  problems.push(...open.map(({ message }) => element("li", {}, badge("warning", "May be wrong"), message)));
  const healthy = element("li", {}, badge("ok", "Healthy"), "No incidents in the last five minutes.");
  const mended = findings
    .filter((finding) => finding.mended)
    .map(({ message }) => element("li", {}, badge("ok", "Mended"), message));
  patchChildren(byId("map-problems"), [...(problems.length > 0 ? problems : [healthy]), ...mended]);
  showFigures(byId("map-totals"), [
    ["Poses", count(detail.poses)],
    ...unlessZero("Kept", detail.kept),
    ...unlessZero("Landmarks", detail.landmarks),
    ["Measurements", count(detail.measurements)],
    ["Waiting", count(detail.waiting)],
    ...unlessZero("Behind", detail.events_behind),
    ["Discounted", count(detail.discounted)],
    ["Updated", age(now - detail.updated)],
  ]);
}

/**
 * @param {string} name
 * @param {number} value
 * @returns {[string, string][]}
 */
function unlessZero(name, value) {
  return value > 0 ? [[name, count(value)]] : [];
}

/** @param {MapDetail} detail */
function describeFit({ cost_per_dof, discounted }) {
  if (cost_per_dof === 0) return "nothing is redundant yet";
  return `${amount(cost_per_dof)} per degree of freedom${discounted > 0 ? ", with the discounted" : ""}`;
}

function showDrawingFailure() {
  setText(byId("no-drawing"), "The drawing is out of date: the worker has not sent a new one.");
}
