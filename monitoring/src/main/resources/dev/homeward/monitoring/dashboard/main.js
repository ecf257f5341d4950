/** Opens the page that the address names: `#map=NAME` for one map, and otherwise the fleet. */
import { byId, setText } from "./dom.js";
import { FleetPage } from "./fleet-page.js";
import { MapPage } from "./map-page.js";

const fleetPage = new FleetPage();
const mapPage = new MapPage();

function mapInAddress() {
  return new URLSearchParams(location.hash.slice(1)).get("map");
}

function route() {
  const map = mapInAddress();
  if (map) {
    fleetPage.close();
    mapPage.open(map);
  } else {
    mapPage.close();
    fleetPage.open();
  }
}

addEventListener("hashchange", () => {
  route();
  byId(mapInAddress() ? "map-heading" : "fleet-headline").focus({ preventScroll: true });
  scrollTo(0, 0);
});

addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (mapInAddress()) {
    if (event.key === "Escape") location.hash = "";
  } else if (event.key === "/" && !(event.target instanceof HTMLInputElement)) {
    event.preventDefault();
    fleetPage.focusSearch();
  }
});

setText(byId("host"), `· ${location.host}`);
route();
