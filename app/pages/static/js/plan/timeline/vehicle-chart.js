// The timeline's rows of vehicles, with a thread from each truck to the freighters that it feeds.

import { box, colours, disc, font, line, write } from "../../shared/canvas.js";
import { isWorked, subjectAt } from "../model.js";
import { paintRiskAbove } from "../risks.js";

const UNLIT = 0.2;
const SHORTEST_WAIT_PX = 5;

export function vehicleChart(model) {
  return {
    rows: model.vehicles,
    rowHeights: [19, 62],
    labelWidth: (width) => (width < 520 ? 58 : 124),
    isLit: (vehicle, focus) => focus.vehicles.has(vehicle),
    paintLabel,
    paintRows(pen, frame, state) {
      paintWindows(pen, frame, state.subject);
      paintHandOvers(pen, frame, model.handOvers, state.focus);
      for (const vehicle of frame.rows) paintVehicle(pen, frame, vehicle, state);
    },
    subjectAt(frame, vehicle, x) {
      if (x < frame.left) return vehicle;
      const gap = (stop) => Math.max(frame.x(stop.start) - x, x - frame.x(stop.done));
      const near = vehicle.stops.filter((stop) => gap(stop) < 3).sort((a, b) => gap(a) - gap(b));
      if (near.length) return subjectAt(near[0]);
      const time = frame.timeAt(x);
      return vehicle.start <= time && time <= vehicle.end ? vehicle : null;
    },
  };
}

const middleOf = (frame, vehicle) => frame.top(vehicle) + frame.rowHeight / 2;
const barHeight = (frame) => Math.min(frame.rowHeight > 44 ? 26 : 18, frame.rowHeight - 6);
/** A laden drive, and the stop that ends it, are as thick as the vehicle is full. */
const loadHeight = (frame, { fill = 0 }) => 2 * Math.round(2.5 + (barHeight(frame) / 2 - 3.5) * fill);

function paintLabel(pen, frame, vehicle, { focus, subject }) {
  const y = middleOf(frame, vehicle);
  const wide = frame.left > 60;
  pen.globalAlpha = 1;
  if (vehicle === subject) box(pen, [0, y - 9, 3, 18], 1, colours.accent);
  pen.globalAlpha = focus && !focus.vehicles.has(vehicle) ? 0.4 : 1;
  if (wide && vehicle.isTruck) box(pen, [12, y - 4, 12, 8], 2, colours.ink);
  else if (wide) disc(pen, 18, y, 4, colours.surface, colours.muted);
  write(pen, vehicle.id, wide ? 31 : 10, y, { size: 12, weight: 600, room: wide ? 88 : 46 });
  const used = 37 + pen.measureText(vehicle.id).width;
  const style = { colour: colours.muted, room: frame.left - used - 2 };
  if (wide && style.room > 24) write(pen, vehicle.type, used, y, style);
}

/** The chosen demand's windows, on the row of the freighter that must meet them. */
function paintWindows(pen, frame, subject) {
  for (const { customerStop } of subject?.journeys ?? []) {
    for (const [from, to] of subject.windows ?? []) {
      const width = Math.max(2, frame.x(to) - frame.x(from));
      pen.globalAlpha = 0.12;
      const area = [frame.x(from), frame.top(customerStop.vehicle), width, frame.rowHeight];
      box(pen, area, 3, colours.accent);
    }
  }
}

function paintHandOvers(pen, frame, handOvers, focus) {
  const quiet = Math.max(0.14, Math.min(0.7, 40 / handOvers.length));
  const bold = Math.max(0.25, Math.min(1, 25 / focus?.handOvers.size));
  const inView = new Set(frame.rows);
  for (const handOver of handOvers) {
    const { truckStop, siteStop } = handOver;
    const lit = focus?.handOvers.has(handOver);
    if (!lit && !(inView.has(truckStop.vehicle) && inView.has(siteStop.vehicle))) continue;
    const [x1, y1] = [frame.x(centre(siteStop)), middleOf(frame, siteStop.vehicle)];
    const x0 = frame.x(Math.min(centre(siteStop), centre(truckStop)));
    const y0 = middleOf(frame, truckStop.vehicle);
    pen.globalAlpha = lit ? bold : focus ? 0.06 : quiet;
    pen.beginPath();
    pen.moveTo(x0, y0);
    pen.bezierCurveTo(x0, (y0 + y1) / 2, x1, (y0 + y1) / 2, x1, y1);
    Object.assign(pen, { strokeStyle: truckStop.site.colour, lineWidth: lit && bold === 1 ? 1.8 : 1 });
    pen.stroke();
  }
}

const centre = (stop) => (stop.start + stop.depart) / 2;

function paintVehicle(pen, frame, vehicle, { focus, subject }) {
  const y = middleOf(frame, vehicle);
  const shown = vehicle.stops.filter(
    (stop) => stop.depart >= frame.span[0] && (stop.previous?.depart ?? 0) <= frame.span[1],
  );
  for (const stop of shown.filter(({ previous }) => previous)) {
    paintDrive(pen, frame, stop, y, !focus || focus.drives.has(stop) ? 1 : UNLIT);
  }
  const customersFirst = (a, b) => (b.kind === "customer") - (a.kind === "customer");
  for (const stop of shown.sort(customersFirst)) {
    const usual = stop.kind === "customer" ? 0.75 : 1;
    pen.globalAlpha = focus?.stops.has(stop) ? 1 : focus ? usual * UNLIT : usual;
    paintStop(pen, frame, stop, y, subjectAt(stop) === subject && !subject.trips);
  }
  pen.globalAlpha = focus && !focus.vehicles.has(vehicle) ? UNLIT : 1;
  for (const rest of vehicle.breaks) paintBreak(pen, frame, rest, y);
}

function paintBreak(pen, frame, rest, y) {
  const [from, to] = rest.map(frame.x);
  const height = Math.min(14, barHeight(frame));
  box(pen, [from, y - height / 2, to - from, height], 3, colours["warn-wash"], colours.warn);
  const style = { colour: colours.warn, size: 10, weight: 700, align: "center" };
  if (fits(pen, "break", to - from)) write(pen, "break", (from + to) / 2, y + 0.5, style);
}

function paintDrive(pen, frame, stop, y, alpha) {
  const times = [stop.previous.depart, stop.arrive, stop.parked, stop.start];
  const [from, arrive, parked, start] = times.map(frame.x);
  const height = loadHeight(frame, stop);
  pen.globalAlpha = alpha * (stop.laden ? 0.24 : 0.55);
  pen.fillStyle = stop.laden ? stop.previous.trip.colour : colours.muted;
  if (stop.laden) pen.fillRect(from, y - height / 2, arrive - from, height);
  else pen.fillRect(from, y - 0.5, arrive - from, 1);
  const waits = start - parked > SHORTEST_WAIT_PX;
  if (stop.laden && !waits) pen.fillRect(parked, y - height / 2, start - parked, height);
  pen.globalAlpha = alpha * 0.7;
  pen.fillStyle = colours.muted;
  pen.fillRect(arrive, y - 2, parked - arrive, 4);
  paintWait(pen, parked, start, y);
  paintWait(pen, frame.x(stop.done), frame.x(stop.depart), y);
}

function paintWait(pen, from, to, y) {
  if (to - from > SHORTEST_WAIT_PX) line(pen, [[from, y], [to, y]], colours.muted, 1.5, [1.5, 3]);
}

function fits(pen, text, width) {
  if (width < 24) return false;
  pen.font = font(10, 700);
  return pen.measureText(text).width + 6 < width;
}

function paintStop(pen, frame, stop, y, chosen) {
  let [x, width] = [frame.x(stop.start), Math.max(1.5, (stop.done - stop.start) * frame.pace)];
  const atCustomer = stop.kind === "customer";
  const height = atCustomer && !chosen ? loadHeight(frame, stop) : barHeight(frame);
  if (!isWorked(stop)) {
    paintWait(pen, x, x + width, y);
    return disc(pen, x, y, 2, colours.muted);
  }
  const isHandOver = !atCustomer && (stop.meeting || stop.vehicle.kind === "freighter");
  // A loading of a few minutes is widened just enough to carry its place's letter.
  const least = isHandOver && frame.pace > 0.012 ? 11 : atCustomer ? 0 : 4;
  if (width < least) [x, width] = [x + (width - least) / 2, least];
  const area = [x, y - height / 2, width, height];
  pen.fillStyle = isHandOver ? stop.site.colour : (stop.trip ?? stop.previous.trip).colour;
  if (atCustomer && stop.site.isPickup) box(pen, area, 1, colours.surface, stop.trip.colour);
  else if (atCustomer && !chosen) pen.fillRect(...area);
  else box(pen, area, 3, pen.fillStyle);
  if (chosen) box(pen, [x - 2, area[1] - 2, width + 4, height + 4], 4, "transparent", colours.ink);
  paintRiskAbove(pen, stop, x, width, area[1]);
  if (atCustomer) return;
  const { id, letter } = stop.site;
  const text = fits(pen, id, width) ? id : width >= 4 + 7 * letter?.length && letter;
  const style = { colour: colours.surface, size: 10, weight: 700, align: "center" };
  if (text) write(pen, text, x + width / 2, y + 0.5, style);
}
