// Paints routes and demands: the whole day quietly, and the chosen part of it boldly.

import { colours, disc, line, write } from "../shared/canvas.js";
import { nameOf } from "./words.js";

const EMPTY_DASHES = [2, 5];
const GLOW_PIXEL = 16;

export function paintDay(pen, view, model, tiled) {
  const shown = model.demands.filter(({ at }) => at && view.holds(view.pixel(at), 60));
  const spacing = Math.sqrt((view.width * view.height) / (shown.length + 1));
  if (!tiled) paintGround(pen, view, shown);
  for (const trip of model.vehicles.flatMap((vehicle) => vehicle.trips)) {
    paintTrip(pen, view, trip, spacing);
  }
  pen.globalAlpha = 1;
  const radius = Math.min(4.5, Math.max(1.2, spacing / 12));
  for (const { at, journeys } of shown.filter((demand) => demand.journeys.length)) {
    const outline = radius > 3 && colours.surface;
    disc(pen, ...view.pixel(at), radius, journeys[0].loading.trip.colour, outline);
  }
  for (const { at } of shown.filter((demand) => demand.unserved)) cross(pen, view.pixel(at), 4);
}

/** With no tiles: a grid that moves with the map, and a glow that gives the town its shape. */
function paintGround(pen, view, demands) {
  const coarse = new OffscreenCanvas(view.width / GLOW_PIXEL + 1, view.height / GLOW_PIXEL + 1);
  const brush = coarse.getContext("2d");
  const cells = new Map(
    demands
      .map(({ at }) => view.pixel(at).map((value) => Math.round(value / GLOW_PIXEL)))
      .map((cell) => [String(cell), cell]),
  );
  for (const radius of [2, 3, 4, 5]) {
    brush.globalAlpha = 0.6 / radius;
    for (const [x, y] of cells.values()) disc(brush, x, y, radius, colours.town);
  }
  pen.drawImage(coarse, 0, 0, coarse.width * GLOW_PIXEL, coarse.height * GLOW_PIXEL);
  const step = 48 * 2 ** (((Math.log2(view.scale) % 1) + 1) % 1);
  pen.globalAlpha = 0.04;
  pen.fillStyle = colours.ink;
  for (let x = -view.origin.x % step; x < view.width; x += step) pen.fillRect(x, 0, 1, view.height);
  for (let y = -view.origin.y % step; y < view.height; y += step) pen.fillRect(0, y, view.width, 1);
}

/** The long drives out from a loading are fainter than the round itself, or they would bury it. */
function paintTrip(pen, view, { stops, colour }, spacing) {
  const [out, ...round] = stops.slice(1).map((stop) => view.drive(stop));
  const isTruck = stops[0].vehicle.kind === "truck";
  const alpha = Math.min(0.6, spacing / 55) * (isTruck ? 0.4 : 1);
  // Browsers draw lines of one pixel many times faster than wider ones.
  const width = spacing < 20 ? 1 : isTruck ? 2.5 : 1.3;
  pen.globalAlpha = isTruck ? alpha : alpha / 2;
  line(pen, out, colour, width);
  pen.globalAlpha = alpha;
  line(pen, round.flat(), colour, width);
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
    else line(pen, points, stop.trip.colour, sparse ? 2.4 : 1);
    if (stop.laden && sparse) arrow(pen, points, stop.trip.colour);
  }
  const numbered = focus.stops.size <= 40;
  for (const stop of focus.stops) {
    if (stop.kind !== "customer" || !stop.site.at) continue;
    const [x, y] = view.pixel(stop.site.at);
    disc(pen, x, y, numbered ? 8 : sparse ? 4 : 2.5, stop.trip.colour, sparse && colours.surface);
    if (numbered) paintNumber(pen, stop, x, y);
  }
  if (subject.kind === "demand" && subject.at) paintChosenDemand(pen, view, subject);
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
    paintNumber(pen, demand.journeys[0].delivery, x, y);
  }
  const style = { size: 13, weight: 700, align: "center", halo: true, room: 220 };
  write(pen, nameOf(demand), x, y - 24, style);
}
