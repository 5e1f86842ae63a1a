// What the replay says of each stop and hand-over: joined to the model, painted, and put in words.

import { box, colours, disc, line } from "../shared/canvas.js";
import { element } from "../shared/dom.js";
import { percent } from "./words.js";

/** Gives each customer stop its `risk`, with a `why` if it is at risk, and each weak hand-over its `weakness`. */
export function linkRisks({ stops, handOvers }, vehicles) {
  for (const [row, index, late, from, to, why] of stops) {
    vehicles[row].stops[index].risk = { late, likely: [from, to], why };
  }
  for (const [truckRow, truckIndex, riderRow, riderIndex, why] of handOvers) {
    const truckStop = vehicles[truckRow].stops[truckIndex];
    const siteStop = vehicles[riderRow].stops[riderIndex];
    siteStop.handOvers.find((one) => one.truckStop === truckStop).weakness = why;
  }
}

const isAtRisk = (stop) => Boolean(stop.risk?.why);
const isWeak = (stop) => stop.handOvers.some(({ weakness }) => weakness);

/** A ring round each order at risk, and round each satellite with a weak hand-over. */
export function paintRisksOnMap(pen, view, { demands, satellites }) {
  const shown = view.demands(demands);
  const radius = shown.length > 500 ? 4.5 : 7;
  pen.globalAlpha = shown.length > 500 ? 0.5 : 0.9;
  const risky = shown.filter(({ journeys }) => journeys.some(({ customerStop }) => isAtRisk(customerStop)));
  for (const { at } of view.onePerPixel(risky)) {
    disc(pen, ...view.pixel(at), radius, "transparent", colours.bad);
  }
  for (const satellite of satellites.filter(({ at, stops }) => at && stops.some(isWeak))) {
    disc(pen, ...view.site(satellite), 15, "transparent", colours.bad);
  }
}

/** On the timeline, a stop at risk has a bar above it, and a weak hand-over a wedge. */
export function paintRiskAbove(pen, stop, x, width, top) {
  if (isAtRisk(stop)) box(pen, [x, top - 3, Math.max(2.5, width), 2.5], 1, colours.bad);
  if (!isWeak(stop)) return;
  const middle = x + width / 2;
  line(pen, [[middle - 3.5, top - 3], [middle + 3.5, top - 3], [middle, top + 1.5]], "transparent");
  pen.fillStyle = colours.bad;
  pen.fill();
}

export const riskInShort = (stop) => isAtRisk(stop) && `${percent(stop.risk.late)} chance of being late`;

export function stopRisk({ risk }, clock) {
  const likely = `On 9 days in 10 it is reached between ${risk.likely.map(clock).join(" and ")}.`;
  if (risk.why) return warning("At risk. ", `${risk.why} ${likely}`);
  return element("p", { class: "hint" }, `${likely} Its chance of being late is ${percent(risk.late)}.`);
}

export function weaknesses(stop) {
  const weak = stop.handOvers.filter(({ weakness }) => weakness);
  return weak.map(({ weakness }) => warning("Weak hand-over. ", weakness));
}

const warning = (title, text) => element("p", { class: "notice warn" }, element("strong", {}, title), text);
