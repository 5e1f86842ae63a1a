// The timeline's rows of satellites: bays in use against bays there are, for each tier.

import { colours, disc, line, write } from "../../shared/canvas.js";
import { subjectAt } from "../model.js";

const TIERS = ["truck", "freighter"];

export function bayChart(model) {
  return {
    rows: model.satellites,
    rowHeights: [66, 120],
    labelWidth: (width) => (width < 520 ? 116 : 168),
    isLit: (satellite, focus) => satellite.stops.some((stop) => focus.stops.has(stop)),
    paintLabel,
    paintRows(pen, frame) {
      for (const satellite of frame.rows) {
        for (const tier of TIERS) paintStrip(pen, frame, satellite, tier);
      }
    },
    subjectAt(frame, satellite, x) {
      const time = frame.timeAt(x);
      const stop = satellite.stops.find(({ arrive, depart }) => arrive <= time && time < depart);
      return stop && x >= frame.left ? subjectAt(stop) : satellite;
    },
  };
}

/** The number of vehicles present, as `[time, count]` at each change. One that leaves goes first. */
function bayUse(satellite, tier) {
  const changes = satellite.stops
    .filter((stop) => stop.vehicle.kind === tier)
    .flatMap((stop) => [[stop.arrive, 1], [stop.depart, -1]])
    .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  let present = 0;
  return changes.map(([time, change]) => [time, (present += change)]);
}

const peakOf = (use) => use.reduce((peak, [, present]) => Math.max(peak, present), 0);
const mostBays = ({ open }, tier) => Math.max(0, ...open.map((each) => each[`${tier}_bays`] ?? 0));

/** Such as "2 of 4": the most bays in use at once, and the most that there are. */
export function peakBays(satellite, tier) {
  const bays = mostBays(satellite, tier);
  return `${peakOf(bayUse(satellite, tier))}${bays ? ` of ${bays}` : ""}`;
}

function stripOf(frame, satellite, tier) {
  const height = (frame.rowHeight - 22) / 2;
  const floor = frame.top(satellite) + 8 + height + TIERS.indexOf(tier) * (height + 7);
  return { height, floor };
}

function paintLabel(pen, frame, satellite, { subject }) {
  const top = frame.top(satellite);
  disc(pen, 20, top + 17, 9, satellite.colour, satellite === subject && colours.ink);
  const badge = { colour: colours.surface, weight: 700, align: "center" };
  write(pen, satellite.letter, 20, top + 17.5, badge);
  write(pen, satellite.id, 35, top + 17, { size: 12, weight: 600, room: frame.left - 40 });
  for (const [index, tier] of TIERS.entries()) {
    const vehicles = tier === "truck" ? "trucks" : "bikes";
    const text = `${vehicles}: ${frame.left > 120 ? "peak " : ""}${peakBays(satellite, tier)}`;
    write(pen, text, frame.left > 120 ? 35 : 11, top + 36 + index * 15, { colour: colours.muted });
  }
  const y = top + frame.rowHeight - 0.5;
  line(pen, [[0, y], [frame.width, y]], colours.line);
}

function paintStrip(pen, frame, satellite, tier) {
  const { height, floor } = stripOf(frame, satellite, tier);
  const use = bayUse(satellite, tier);
  const unit = height / Math.max(1, peakOf(use), mostBays(satellite, tier));
  for (const open of satellite.open) {
    const [from, to] = [frame.x(open.from), frame.x(open.to)];
    const bays = open[`${tier}_bays`];
    const top = floor - (bays == null ? height : bays * unit);
    pen.fillStyle = colours.wash;
    pen.fillRect(from, top, to - from, floor - top);
    if (bays != null) line(pen, [[from, top], [to, top]], colours.muted, 1, [3, 3]);
  }
  pen.beginPath();
  let level = 0;
  for (const [time, present] of use) {
    pen.lineTo(frame.x(time), floor - level * unit);
    pen.lineTo(frame.x(time), floor - present * unit);
    level = present;
  }
  pen.fillStyle = tier === "truck" ? colours.truck : satellite.colour;
  pen.fill();
}
