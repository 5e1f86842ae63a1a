// The maps beside forms and tables: a network's places, with demands or trips, or a place to put.

import { baseMap, fit } from "./shared/base-map.js";
import { colours, tint } from "./shared/canvas.js";
import { element } from "./shared/dom.js";

export const maps = [...document.querySelectorAll(".map")].map(draw);
keepInStep(maps);

function draw(container) {
  const data = JSON.parse(container.querySelector("script").textContent);
  const map = baseMap(container, data);
  const places = data.places.filter((place) => place.point);
  const demands = data.demands.filter((demand) => demand.point);
  const offered = (data.candidates ?? []).map(({ lat, lon }) => [lat, lon]);
  const frame = () => fit(map, offered.length ? offered : framed(places, demands, data.noun), map.getMaxZoom() - 4, 36);
  frame();
  map.on("resize", frame);
  if (!data.tiles || !data.geographic) L.gridLayer({ tileSize: 64, className: "grid" }).addTo(map);
  drawDemands(map, data);
  for (const place of places.filter(({ id }) => id !== data.placing)) drawPlace(map, place, data);
  if ("placing" in data) placeByHand(map, data);
  return map;
}

/** The points to have in view. Zones that lie far out would shrink the rest to a dot. */
function framed(places, demands, placedKind) {
  const pointsOf = (sites) => sites.map((site) => site.point);
  const inner = pointsOf([...demands, ...places.filter(({ kind }) => kind !== "zone")]);
  const zones = pointsOf(places.filter(({ kind }) => kind === "zone"));
  if (inner.length < 2 || placedKind === "zone") return [...inner, ...zones];
  const near = L.latLngBounds(inner).pad(demands.length ? 0 : 1);
  return [...inner, ...zones.filter((point) => near.contains(point))];
}

export function icon(classes, text = "") {
  const html = element("i", { class: `symbol ${classes}` }, text);
  return L.divIcon({ html, className: "pin", iconSize: [22, 22] });
}

function drawPlace(map, { id, kind, point, letter, tint: number }, { links = false }) {
  const options = { icon: icon(`${kind} tint-${number ?? 0}`, letter), title: id };
  const marker = L.marker(point, { ...options, keyboard: links, interactive: links }).addTo(map);
  const label = { permanent: true, direction: "bottom", offset: [0, 3], className: "name" };
  marker.bindTooltip(element("span", {}, id), label);
  const edit = () => location.assign(`/network/${kind}s?${new URLSearchParams({ id })}`);
  marker.on("click", edit).on("keypress", ({ originalEvent }) => originalEvent.key === "Enter" && edit());
}

function drawDemands(map, { places, demands, trips = [], ringed = [] }) {
  const [renderer, changed] = [L.canvas(), new Set(ringed)];
  const indexed = (sites) => new Map(sites.map((site) => [site.id, site]));
  const [placeOf, demandOf] = [indexed(places), indexed(demands)];
  for (const [start, ...served] of trips) {
    const sites = [placeOf.get(start), ...served.map((id) => demandOf.get(id))];
    const color = sites[0].letter ? tint(sites[0].tint) : colours.truck;
    for (const demand of sites.slice(1)) demand.colour = color;
    const points = sites.map((site) => site.point).filter(Boolean);
    L.polyline(points, { renderer, color, weight: 1, opacity: 0.5, interactive: false }).addTo(map);
  }
  const radius = demands.length > 100 ? 2.5 : 4;
  for (const { id, point, colour } of demands.filter((demand) => demand.point)) {
    const fill = { fillColor: colour ?? tint(0), fillOpacity: 1, stroke: false };
    if (changed.has(id)) Object.assign(fill, { stroke: true, color: colours.ink, radius: radius + 1.5 });
    const style = trips.length && !colour ? { color: colours.bad, radius: 5, fill: false } : fill;
    const dot = L.circleMarker(point, { renderer, radius, weight: 1.5, ...style }).addTo(map);
    dot.bindTooltip(() => element("span", {}, id));
  }
}

/** Keeps a marker and the form's coordinates equal, whichever of them is moved. */
function placeByHand(map, { geographic, noun, candidates = [] }) {
  const { fields, read, write } = coordinateFields(geographic);
  const options = { icon: icon(`${noun} chosen`), draggable: true, keyboard: false };
  const marker = L.marker([0, 0], { ...options, zIndexOffset: 1000 });
  const showTyped = () => {
    const point = read().map((text) => Number.parseFloat(text.replace(",", ".")));
    if (point.length !== 2 || !point.every(Number.isFinite)) return marker.remove();
    marker.setLatLng(point).addTo(map);
    const zoom = map.getZoom() === map.getMinZoom() && geographic ? 13 : map.getZoom();
    if (zoom !== map.getZoom() || !map.getBounds().contains(point)) map.setView(point, zoom);
  };
  const moveTo = (position) => {
    const { lat, lng } = map.wrapLatLng(position);
    write([lat, lng].map((at) => at.toFixed(geographic ? 5 : 0)));
    showTyped();
  };
  map.on("click", ({ latlng }) => moveTo(latlng));
  marker.on("dragend", () => moveTo(marker.getLatLng()));
  for (const field of fields) field.addEventListener("change", showTyped);
  for (const [at, { lat, lon, label }] of candidates.entries()) {
    const offer = L.marker([lat, lon], { icon: icon("candidate", at + 1), title: label }).addTo(map);
    offer.on("click", () => moveTo(offer.getLatLng()));
  }
  showTyped();
}

/** The form has a field for each coordinate, or one for both. */
function coordinateFields(geographic) {
  const { elements } = document.forms.record;
  const both = elements.coordinates;
  if (both) {
    const read = () => both.value.trim().split(/,\s*|\s+/);
    return { fields: [both], read, write: (texts) => (both.value = texts.join(", ")) };
  }
  const fields = (geographic ? ["lat", "lon"] : ["y", "x"]).map((axis) => elements[`location.${axis}`]);
  const write = (texts) => ([fields[0].value, fields[1].value] = texts);
  return { fields, read: () => fields.map((field) => field.value), write };
}

/** Two maps side by side show the same streets. */
function keepInStep(all) {
  let leading = false;
  const lead = (map) => {
    if (leading) return;
    leading = true;
    for (const other of all.filter((each) => each !== map)) {
      other.setView(map.getCenter(), map.getZoom(), { animate: false });
    }
    leading = false;
  };
  for (const map of all) map.on("move", () => lead(map));
  if (all.length > 1) lead(all.at(-1));
}
