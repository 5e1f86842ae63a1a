// The plan's map: Leaflet for panning and tiles, and canvases that are painted only as needed.

import { baseMap, fit } from "../../shared/base-map.js";
import { byId } from "../../shared/dom.js";
import { paintRisksOnMap } from "../risks.js";
import { foot, nearest, project } from "./geometry.js";
import { MapLayer } from "./layer.js";
import { paintPlaces, paintVehicles } from "./marks.js";
import { paintProgress } from "./progress.js";
import { paintDay, paintFocus } from "./routes.js";
import { MapView } from "./view.js";

const HEAVY_DEMANDS = 2000;

export class PlanMap {
  constructor(model, state, data) {
    Object.assign(this, { model, state });
    const tiled = Boolean(data.geographic && data.tiles);
    this.map = baseMap(byId("map"), data);
    project(model, this.map.options.crs);
    this.addLayers(tiled, model.demands.length > HEAVY_DEMANDS);
    this.listen();
    this.showCity();
  }

  /** From the ground up. A heavy day has too many demands to paint again in each frame of play. */
  addLayers(tiled, heavy) {
    const { map, model, state } = this;
    const moving = (name, paint) => {
      const layer = new MapLayer(map, name, (pen, view) => paint(pen, view, model, state));
      state.addEventListener("time", layer.repaint);
      return layer;
    };
    const paintGround = (pen, view) => {
      paintDay(pen, view, model, tiled);
      paintRisksOnMap(pen, view, model);
    };
    new MapLayer(map, "day", paintGround, heavy);
    if (!heavy) moving("progress", paintProgress);
    this.focus = new MapLayer(map, "focus", (pen, view) => {
      if (state.focus ?? state.pointed) paintFocus(pen, view, state.pointed ?? state);
      paintPlaces(pen, view, model, state);
    });
    this.vehicles = moving("vehicles", paintVehicles);
  }

  listen() {
    const { map, state } = this;
    state.addEventListener("pointing", this.focus.repaint);
    state.addEventListener("choice", () => this.follow());
    map.on("click", (event) => state.choose(this.subjectAt(event.containerPoint), this));
    map.on("mousemove", ({ containerPoint, originalEvent }) => {
      const subject = originalEvent.buttons ? null : this.subjectAt(containerPoint);
      map.getContainer().classList.toggle("pointing", Boolean(subject));
      state.pointAt(subject, originalEvent);
    });
    map.on("mouseout", () => state.pointAt(null));
    map.on("dragstart zoomstart", () => (this.before = null));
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
    this.map.getContainer().classList.toggle("focused", Boolean(focus));
    this.focus.repaint();
    this.vehicles.repaint();
    if (!focus) this.goBack();
    if (!focus || source === this) return;
    const inner = [...focus.stops].map((stop) => stop.site).filter((site) => site.kind !== "zone");
    const sites = [subject, ...inner].filter((site) => site.point);
    const view = new MapView(this.map);
    const hidden = sites.some((site) => !view.holds(view.pixel(site.at)));
    const closeUp = subject.kind === "demand" && !source && sites.length > 1;
    if (!hidden && !closeUp) return;
    const before = this.before ?? [this.map.getCenter(), this.map.getZoom()];
    this.show(sites, this.cityZoom + (closeUp ? 1 : 0));
    this.before = before;
  }

  /** Undoes the moves that followed choices, unless the dispatcher has moved the map since. */
  goBack() {
    if (this.before) this.map.setView(...this.before, { animate: false });
    this.before = null;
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
