// Paints what stands above the routes: places with their names, and vehicles at the chosen time.

import { box, colours, disc, font, line, write } from "../../shared/canvas.js";
import { nameOf } from "../words.js";

/** Up to so many places, demands or vehicles in view have their names beside them. */
const MOST_NAMED = 20;

export function paintPlaces(pen, view, model, { focus, subject }) {
  const lit = focus && new Set([subject, ...[...focus.stops].map((stop) => stop.site)]);
  const inView = (sites) => sites.filter((site) => site.at && view.holds(view.site(site), 10));
  const [places, demands] = [inView(model.places), inView(model.demands)];
  const taken = places.map((place) => view.site(place)).map(([x, y]) => [x - 10, y - 9, x + 10, y + 9]);
  for (const place of places) {
    const [x, y] = view.site(place);
    pen.globalAlpha = lit && !lit.has(place) ? 0.4 : 1;
    if (view.isBeyond(place)) pointOutwards(pen, view, x, y);
    const stressed = places.length <= MOST_NAMED || place.kind === "zone" || lit?.has(place);
    paintSymbol(pen, place, x, y, stressed ? 11 : 8.5);
    if (stressed) paintName(pen, view, place, taken);
  }
  if (demands.length > MOST_NAMED) return;
  for (const demand of demands.filter((other) => other !== subject)) {
    pen.globalAlpha = lit && !lit.has(demand) ? 0.4 : 1;
    paintName(pen, view, demand, taken);
  }
}

function paintSymbol(pen, place, x, y, radius) {
  const used = place.stops.length > 0;
  const [fill, outline] = used ? [place.colour, colours.surface] : [colours.surface, place.colour];
  if (place.kind === "satellite") disc(pen, x, y, radius, fill, outline);
  else if (place.kind === "zone") box(pen, [x - 9, y - 9, 18, 18], 3, fill, outline);
  else {
    const house = [[-7, 7], [-7, -2], [0, -9], [7, -2], [7, 7], [-7, 7], [-7, 0]];
    line(pen, house.map(([dx, dy]) => [x + dx, y + dy]), outline, 3);
    pen.fillStyle = fill;
    pen.fill();
  }
  const style = { colour: outline, size: radius + 1, weight: 700, align: "center" };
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
    if (named && isLit(one)) paintNamedVehicle(pen, one.stop, one.pixel);
    else paintVehicle(pen, one.stop, one.pixel, shown.length > 100 ? 5 : 10);
  }
}

/** Trucks are dark and square; freighters are light and round, edged in their trip's colour. */
function paintVehicle(pen, { vehicle, trip }, [x, y], height, width = height * 1.7) {
  const area = [x - width / 2, y - height / 2, width, height];
  if (vehicle.isTruck) box(pen, area, 2, colours.ink, height > 5 && colours.surface);
  else box(pen, area, height / 2, colours.surface, trip?.colour ?? colours.muted);
}

function paintNamedVehicle(pen, stop, [x, y]) {
  const { id, isTruck } = stop.vehicle;
  pen.font = font(10, 700);
  paintVehicle(pen, stop, [x, y], 16, Math.min(70, pen.measureText(id).width) + 11);
  const colour = isTruck ? colours.surface : colours.ink;
  write(pen, id, x, y + 0.5, { colour, size: 10, weight: 700, align: "center", room: 71 });
}
