// Paints routes and demands: the whole day quietly, and the chosen part of it boldly.

import { colours, disc, line, write } from "../../shared/canvas.js";
import { nameOf } from "../words.js";

const EMPTY_DASHES = [2, 5];
const GLOW_PIXEL = 16;

/** How far apart some demands would be, if they were spread evenly over the map. */
const spacing = (view, count) => Math.sqrt((view.width * view.height) / (count + 1));

export const demandRadius = (view, count) => Math.min(4.5, Math.max(1.2, spacing(view, count) / 12));

export function paintDay(pen, view, model, tiled) {
  const shown = view.demands(model.demands);
  if (!tiled) paintGround(pen, view, shown);
  const alpha = Math.min(0.6, spacing(view, shown.length) / 55);
  paintTruckRoads(pen, view, model, alpha / 2);
  const freighters = model.vehicles.filter((vehicle) => vehicle.kind === "freighter");
  for (const trip of freighters.flatMap(({ trips }) => trips)) paintTrip(pen, view, trip, alpha);
  pen.globalAlpha = 1;
  const radius = demandRadius(view, shown.length);
  const served = shown.filter((demand) => demand.journeys.length);
  for (const [paint, arePickups] of [[dot, false], [triangle, true]]) {
    const alike = served.filter(({ isPickup = false }) => isPickup === arePickups);
    for (const { at, journeys } of view.onePerPixel(alike)) {
      paint(pen, view.pixel(at), radius, journeys[0].customerStop.trip.colour);
    }
  }
  for (const { at } of shown.filter((demand) => demand.unserved)) cross(pen, view.pixel(at), 4);
}

/** With no tiles: a grid that moves with the map, and a glow that gives the town its shape. */
function paintGround(pen, view, demands) {
  const coarse = new OffscreenCanvas(view.width / GLOW_PIXEL + 1, view.height / GLOW_PIXEL + 1);
  const brush = coarse.getContext("2d");
  const cells = new Map();
  for (const { at } of view.onePerPixel(demands)) {
    const [x, y] = view.pixel(at).map((value) => Math.round(value / GLOW_PIXEL));
    cells.set(x * 4096 + y, [x, y]);
  }
  for (const radius of [2, 3.5, 5]) {
    brush.globalAlpha = 0.7 / radius;
    for (const [x, y] of cells.values()) disc(brush, x, y, radius, colours.town);
  }
  pen.drawImage(coarse, 0, 0, coarse.width * GLOW_PIXEL, coarse.height * GLOW_PIXEL);
  const step = 48 * 2 ** (((Math.log2(view.scale) % 1) + 1) % 1);
  pen.globalAlpha = 0.04;
  pen.fillStyle = colours.ink;
  for (let x = -view.origin.x % step; x < view.width; x += step) pen.fillRect(x, 0, 1, view.height);
  for (let y = -view.origin.y % step; y < view.height; y += step) pen.fillRect(0, y, view.width, 1);
}

/** Many trucks take the same road, and it is drawn once. */
function paintTruckRoads(pen, view, { vehicles }, alpha) {
  const ends = (stop) => JSON.stringify([stop.site.id, stop.previous.site.id].sort());
  const drives = vehicles.flatMap(({ stops }) => stops.filter((stop) => stop.meeting));
  const roads = new Map(drives.map((stop) => [ends(stop), stop]));
  pen.globalAlpha = alpha;
  for (const stop of roads.values()) {
    line(pen, view.drive(stop), colours.truck, roads.size > 60 ? 1 : 2.5);
  }
}

/** The long drive out from a loading is fainter than the round itself, or it would bury it. */
function paintTrip(pen, view, { stops, colour }, alpha) {
  const [out, ...round] = stops.slice(1).map((stop) => view.drive(stop));
  pen.globalAlpha = alpha / 2;
  line(pen, out, colour);
  pen.globalAlpha = alpha;
  line(pen, [].concat(...round), colour);
}

/** A square is drawn far faster than a circle, and at two pixels nobody can tell them apart. */
function dot(pen, [x, y], radius, colour) {
  if (radius > 1.6) return disc(pen, x, y, radius, colour, radius > 3 && colours.surface);
  pen.fillStyle = colour;
  pen.fillRect(x - 1, y - 1, 2, 2);
}

/** A pickup's mark is larger than a dot, so that it shows around a delivery at the same door. */
function triangle(pen, [x, y], radius, colour) {
  const corners = [[0, -2], [1.8, 1.2], [-1.8, 1.2], [0, -2]];
  line(pen, corners.map(([dx, dy]) => [x + dx * radius, y + dy * radius]), colour, 1.5);
}

function cross(pen, [x, y], arm) {
  for (const [colour, width] of [[colours.surface, 5], [colours.bad, 2.2]]) {
    line(pen, [[x - arm, y - arm], [x + arm, y + arm]], colour, width);
    line(pen, [[x - arm, y + arm], [x + arm, y - arm]], colour, width);
  }
}

export function paintFocus(pen, view, { focus, subject }) {
  const sparse = focus.stops.size < 150;
  for (const stop of focus.drives) {
    const points = view.drive(stop);
    if (!stop.laden) line(pen, points, colours.muted, 1.4, EMPTY_DASHES);
    else line(pen, points, stop.previous.trip.colour, sparse ? 2.4 : 1);
    if (stop.laden && sparse) arrow(pen, points, stop.previous.trip.colour);
  }
  const numbered = focus.stops.size <= 40 && focus.drives.size > 0;
  for (const stop of focus.stops) {
    if (stop.kind !== "customer" || !stop.site.at) continue;
    const [x, y] = view.pixel(stop.site.at);
    disc(pen, x, y, numbered ? 8 : sparse ? 4 : 2.5, stop.trip.colour, sparse && colours.surface);
    if (numbered) paintNumber(pen, stop, x, y);
  }
  if (subject.kind === "demand" && subject.at) paintChosenDemand(pen, view, subject);
  for (const { at, unserved } of subject.demands ?? []) if (at && unserved) cross(pen, view.pixel(at), 4);
}

function paintNumber(pen, stop, x, y) {
  const style = { colour: colours.surface, size: 10, weight: 700, align: "center" };
  write(pen, String(stop.trip.stops.indexOf(stop)), x, y + 0.5, style);
}

function arrow(pen, points, colour) {
  const middle = Math.floor(points.length / 2);
  if (!middle) return;
  const [[x0, y0], [x1, y1]] = [points[middle - 1], points[middle]];
  if (Math.hypot(points.at(-1)[0] - points[0][0], points.at(-1)[1] - points[0][1]) < 44) return;
  const [x, y, angle] = [(x0 + x1) / 2, (y0 + y1) / 2, Math.atan2(y1 - y0, x1 - x0)];
  const wing = (turn) => [x - 7 * Math.cos(angle + turn), y - 7 * Math.sin(angle + turn)];
  line(pen, [wing(0.6), [x, y], wing(-0.6)], colour, 2);
}

function paintChosenDemand(pen, view, demand) {
  const [x, y] = view.pixel(demand.at);
  disc(pen, x, y, 13, "transparent", colours.ink);
  if (demand.unserved) cross(pen, [x, y], 5);
  else {
    disc(pen, x, y, 9, colours.ink, colours.surface);
    paintNumber(pen, demand.journeys[0].customerStop, x, y);
  }
  const style = { size: 13, weight: 700, align: "center", halo: true, room: 220 };
  write(pen, nameOf(demand), x, y - 24, style);
}
