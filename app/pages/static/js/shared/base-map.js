// A Leaflet map for points given as [lat, lon], or as [y, x] in metres.

import { element } from "./dom.js";

export function baseMap(container, { geographic, tiles }) {
  const map = L.map(container, {
    crs: geographic ? L.CRS.EPSG3857 : L.CRS.Simple,
    minZoom: geographic ? 2 : -14,
    maxZoom: geographic ? 19 : 6,
    zoomSnap: 0.1,
    // What we draw on canvases cannot follow Leaflet's CSS animation.
    zoomAnimation: false,
    zoomControl: false,
    attributionControl: false,
  });
  L.control.zoom({ position: "topright" }).addTo(map);
  if (geographic && tiles) addTiles(map, tiles);
  // A saved report has no `tiles` at all, and no server on which to set them.
  if (geographic && tiles === null) {
    const setting = element("code", {}, "DAYBEFORE_MAP_TILES_URL");
    note("No street map is set. Start the service with a tile server in ", setting, ".").addTo(map);
  }
  L.control.scale({ imperial: false, position: "bottomright" }).addTo(map);
  new ResizeObserver(() => map.invalidateSize()).observe(container);
  return map;
}

function addTiles(map, { url, credit }) {
  const piece = ({ text, link }) => (link ? element("a", { href: link, target: "_blank", rel: "noreferrer" }, text) : text);
  const attribution = element("span", {}, credit.map(piece)).innerHTML;
  L.control.attribution({ prefix: false }).addTo(map);
  const layer = L.tileLayer(url, { attribution, maxZoom: 19, referrerPolicy: "origin" }).addTo(map);
  const failure = note("The street map does not load. Check ", element("code", {}, "DAYBEFORE_MAP_TILES_URL"), ".");
  layer.on("tileerror", () => failure.addTo(map));
  layer.once("tileload", () => {
    layer.off("tileerror");
    failure.remove();
  });
}

function note(...words) {
  const control = L.control({ position: "bottomright" });
  control.onAdd = () => element("p", { class: "tiles-note" }, words);
  return control;
}

/** `top` leaves room for controls that lie over the map. */
export function fit(map, points, maxZoom = map.getMaxZoom() - 2, top = 76) {
  const note = map.getContainer().querySelector(".tiles-note")?.offsetHeight ?? 0;
  const padding = { paddingTopLeft: [44, top], paddingBottomRight: [44, 44 + note] };
  if (points.length === 0) map.setView([0, 0], map.getMinZoom());
  else map.fitBounds(points, { ...padding, maxZoom, animate: false });
}
