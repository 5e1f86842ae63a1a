// Paints what stands above the routes: places with their names, and vehicles at the chosen time.

import { box, colours, disc, font, line, write } from "../shared/canvas.js";
import { nameOf } from "./words.js";

/** Up to so many demands or vehicles in view have their names beside them. */
const MOST_NAMED = 16;

export function paintPlaces(pen, view, model, { focus, subject }) {
  const lit = focus && new Set([subject, ...[...focus.stops].map((stop) => stop.site)]);
  const inView = (sites) => sites.filter((site) => site.at && view.holds(view.site(site), 10));
  const [places, demands] = [inView(model.places), inView(model.demands)];
  const taken = places.map((place) => view.site(place)).map(([x, y]) => [x - 10, y - 9, x + 10, y + 9]);
  for (const place of places) {
    const [x, y] = view.site(place);
    pen.globalAlpha = lit && !lit.has(place) ? 0.4 : 1;
    if (view.isBeyond(place)) pointOutwards(pen, view, x, y);
    paintSymbol(pen, place, x, y);
    paintName(pen, view, place, taken);
  }
  if (demands.length > MOST_NAMED) return;
  for (const demand of demands.filter((other) => other !== subject)) {
    pen.globalAlpha = lit && !lit.has(demand) ? 0.4 : 1;
    paintName(pen, view, demand, taken);
  }
}

function paintSymbol(pen, place, x, y) {
  const used = place.stops.length > 0;
  const [fill, outline] = used ? [place.colour, colours.surface] : [colours.surface, place.colour];
  if (place.kind === "satellite") disc(pen, x, y, 11, fill, outline);
  else if (place.kind === "zone") box(pen, [x - 9, y - 9, 18, 18], 3, fill, outline);
  else {
    const house = [[-7, 7], [-7, -2], [0, -9], [7, -2], [7, 7], [-7, 7], [-7, 0]];
    line(pen, house.map(([dx, dy]) => [x + dx, y + dy]), colours.truck, 3.5);
    pen.fillStyle = colours.surface;
    pen.fill();
  }
  const style = { colour: outline, size: 12, weight: 700, align: "center" };
  if (place.letter) write(pen, place.letter, x, y + 0.5, style);
}

function pointOutwards(pen, view, x, y) {
  const angle = Math.atan2(y - view.height / 2, x - view.width / 2);
  const at = (reach, turn) => [
    x + reach * Math.cos(angle + turn),
    y + reach * Math.sin(angle + turn),
  ];
  line(pen, [at(15, 0.35), at(19, 0), at(15, -0.35)], colours.truck, 1.8);
}

/** Tries each side of the symbol, and leaves the name out where it would cover another. */
function paintName(pen, view, site, taken) {
  const [name, [x, y]] = [nameOf(site), view.site(site)];
  const weight = site.kind === "demand" ? 400 : 600;
  pen.font = font(12, weight);
  const width = Math.min(160, pen.measureText(name).width);
  const sides = [[15, 0], [-15 - width, 0], [-width / 2, 21], [-width / 2, -21]];
  const free = sides
    .map(([dx, dy]) => [x + dx, y + dy - 7, x + dx + width, y + dy + 7])
    .find((area) => area[0] > 0 && area[2] < view.width && !taken.some(overlaps(area)));
  if (!free) return;
  taken.push(free);
  write(pen, name, free[0], free[1] + 7, { size: 12, weight, halo: true, room: 161 });
}

const overlaps = (a) => (b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

export function paintVehicles(pen, view, model, { time, focus }) {
  const shown = view.vehicles(model.vehicles, time);
  const isLit = ({ stop }) => !focus || focus.vehicles.has(stop.vehicle);
  const named = shown.filter(isLit).length <= MOST_NAMED;
  for (const one of shown) {
    pen.globalAlpha = isLit(one) ? 1 : 0.25;
    paintVehicle(pen, one.stop, one.pixel, named && isLit(one));
  }
}

function paintVehicle(pen, stop, [x, y], named) {
  const { vehicle } = stop;
  const isTruck = vehicle.kind === "truck";
  const edge = stop.trip?.colour ?? colours.muted;
  const [fill, outline] = isTruck ? [colours.ink, colours.surface] : [colours.surface, edge];
  pen.font = font(10, 700);
  const width = named ? Math.min(70, pen.measureText(vehicle.id).width) + 11 : isTruck ? 15 : 10;
  const height = named ? 16 : 10;
  box(pen, [x - width / 2, y - height / 2, width, height], isTruck ? 2 : 8, fill, outline);
  const colour = isTruck ? colours.surface : colours.ink;
  const style = { colour, size: 10, weight: 700, align: "center", room: 71 };
  if (named) write(pen, vehicle.id, x, y + 0.5, style);
}
