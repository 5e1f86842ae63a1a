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
  if (geographic && tiles) {
    const attribution = element("span", {}, tiles.credit).innerHTML;
    L.control.attribution({ prefix: false }).addTo(map);
    L.tileLayer(tiles.url, { attribution, maxZoom: 19, referrerPolicy: "origin" }).addTo(map);
  }
  L.control.scale({ imperial: false, position: "bottomright" }).addTo(map);
  new ResizeObserver(() => map.invalidateSize()).observe(container);
  return map;
}

/** `top` leaves room for controls that lie over the map. */
export function fit(map, points, maxZoom = map.getMaxZoom() - 2, top = 76) {
  const padding = { paddingTopLeft: [44, top], paddingBottomRight: [44, 44] };
  if (points.length === 0) map.setView([0, 0], map.getMinZoom());
  else map.fitBounds(points, { ...padding, maxZoom, animate: false });
}
