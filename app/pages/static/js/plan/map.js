// The plan's map: Leaflet for panning and tiles, and three canvases that are painted only as needed.

import { baseMap, fit } from "../shared/base-map.js";
import { byId } from "../shared/dom.js";
import { foot, nearest, project } from "./geometry.js";
import { MapLayer } from "./map-layer.js";
import { paintPlaces, paintVehicles } from "./map-marks.js";
import { paintDay, paintFocus } from "./map-routes.js";
import { MapView } from "./map-view.js";
import { showTip } from "./tip.js";

const HEAVY_DEMANDS = 2000;

export class PlanMap {
  constructor(model, state, data) {
    Object.assign(this, { model, state });
    const tiled = Boolean(data.geographic && data.tiles);
    this.map = baseMap(byId("map"), data);
    project(model, this.map.options.crs);
    const heavy = model.demands.length > HEAVY_DEMANDS;
    this.day = new MapLayer(this.map, (pen, view) => paintDay(pen, view, model, tiled), heavy);
    this.focus = new MapLayer(this.map, (pen, view) => {
      if (state.focus) paintFocus(pen, view, state);
      paintPlaces(pen, view, model, state);
    });
    this.vehicles = new MapLayer(this.map, (pen, view) => paintVehicles(pen, view, model, state));
    this.listen();
    this.showCity();
  }

  listen() {
    const { map, state } = this;
    state.addEventListener("time", this.vehicles.repaint);
    state.addEventListener("choice", () => this.follow());
    map.on("click", (event) => state.choose(this.subjectAt(event.containerPoint), this));
    map.on("mousemove", ({ containerPoint, originalEvent }) => {
      const subject = originalEvent.buttons ? null : this.subjectAt(containerPoint);
      map.getContainer().classList.toggle("pointing", Boolean(subject));
      showTip(subject, originalEvent, this.model);
    });
    map.on("mouseout", () => showTip(null));
    byId("show-city").addEventListener("click", () => this.showCity());
    byId("show-region").addEventListener("click", () => {
      this.show([...this.model.places, ...this.model.demands]);
    });
  }

  show(sites, maxZoom) {
    fit(this.map, sites.map((site) => site.point).filter(Boolean), maxZoom);
  }

  /** Zones lie far out, and would shrink the streets that matter to a dot. */
  showCity() {
    const { places, demands } = this.model;
    const inner = [...places.filter((place) => place.kind !== "zone"), ...demands];
    this.show(inner.some((site) => site.point) ? inner : places);
    this.cityZoom = this.map.getZoom();
  }

  follow() {
    const { focus, subject, source } = this.state;
    this.day.canvas.classList.toggle("faded", Boolean(focus));
    this.focus.repaint();
    this.vehicles.repaint();
    if (!focus || source === this) return;
    const inner = [...focus.stops].map((stop) => stop.site).filter((site) => site.kind !== "zone");
    const sites = [subject, ...inner].filter((site) => site.point);
    const view = new MapView(this.map);
    const hidden = sites.some((site) => !view.holds(view.pixel(site.at)));
    const closeUp = subject.kind === "demand" && !source && sites.length > 1;
    if (hidden || closeUp) this.show(sites, this.cityZoom + (closeUp ? 1 : 0));
  }

  subjectAt({ x, y }) {
    const { places, demands, vehicles } = this.model;
    const view = new MapView(this.map);
    const within = (reach, candidates) => nearest(candidates, [x, y], reach);
    const located = (site) => [site, view.site(site)];
    const moving = ({ stop, pixel }) => [stop.vehicle, pixel];
    const driven = (stop) => [stop.vehicle, stop.laden && foot(view.drive(stop), [x, y])];
    return (
      within(13, places.map(located)) ??
      within(9, view.vehicles(vehicles, this.state.time).map(moving)) ??
      within(9, demands.map(located)) ??
      within(5, vehicles.flatMap((vehicle) => vehicle.stops).map(driven))
    );
  }
}
