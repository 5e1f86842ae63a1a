// Says in words what the map and the timeline show of the chosen subject.

import { byId, element } from "../shared/dom.js";
import { peakBays } from "./timeline/bay-chart.js";
import { badge, facts, link, listed, moment, table } from "./parts.js";
import { stopRisk, weaknesses } from "./risks.js";
import { summaryOf } from "./tip.js";
import { count, duration, kindOf, nameOf, number, percent, size, totalSize } from "./words.js";

const MOST_ROWS = 300;
const DESCRIPTIONS = { carrier, demand, meeting, truck: vehicle, freighter: vehicle };

/** `actionsFor(subject)` gives the controls that go with the details. */
export function startDetails(model, state, actionsFor) {
  byId("close-details").addEventListener("click", () => {
    state.choose(null);
    byId("panel").focus();
  });
  state.addEventListener("choice", () => {
    const { subject } = state;
    const hadFocus = byId("panel").contains(document.activeElement);
    byId("overview").hidden = Boolean(subject);
    byId("details").hidden = !subject;
    byId("panel").scrollTop = 0;
    if (!subject) return;
    const [summary, ...rest] = (DESCRIPTIONS[subject.kind] ?? place)(subject, model);
    // A long table of stops must not push the controls out of sight.
    const actions = actionsFor(subject);
    const body = subject.kind === "demand" ? [rest, actions] : [actions, rest];
    byId("details-kind").textContent = kindOf(subject);
    byId("details-name").replaceChildren(element("span", {}, badge(subject), nameOf(subject)));
    byId("details-body").replaceChildren(element("div", {}, summary, body));
    byId("announcement").textContent = `${nameOf(subject)}: ${summaryOf(subject, model)}`;
    if (hadFocus) byId("panel").focus({ preventScroll: true });
  });
}

const spans = (windows, clock) => windows?.map((ends) => ends.map(clock).join("–")).join(", ");
const freight = (journeys) => `${count(journeys.length, "item")}, ${size(totalSize(journeys))}`;
const isPickup = (one) => one.demand.isPickup;
const isDelivery = (one) => !one.demand.isPickup;

function carrier({ demands }, { clock }) {
  const journeys = demands.flatMap((each) => each.journeys);
  const unserved = demands.filter((each) => each.unserved);
  const summary = facts({
    Orders: number(demands.length),
    Unserved: unserved.length,
    Delivered: size(totalSize(journeys.filter(isDelivery))),
    "Picked up": size(totalSize(journeys.filter(isPickup))),
  });
  const rows = journeys
    .toSorted((a, b) => a.customerStop.start - b.customerStop.start)
    .slice(0, MOST_ROWS)
    .map(({ demand: served, siteStop, customerStop }) => [
      moment(customerStop.start, clock),
      link(served),
      [link(customerStop.vehicle), served.isPickup ? " to " : " from ", link(siteStop.site)],
    ]);
  const left = unserved.slice(0, MOST_ROWS).map((each) => ["unserved", link(each), ""]);
  const isCut = Math.max(journeys.length, unserved.length) > MOST_ROWS;
  const more = isCut && element("p", { class: "hint" }, "Search finds the others.");
  return [summary, table(["Time", "Order", "By"], [...left, ...rows]), more];
}

function demand(subject, { clock }) {
  const summary = facts({
    Id: subject.reference ?? subject.id,
    Carrier: subject.carrier && link({ kind: "carrier", id: subject.carrier }),
    Size: size(subject.size),
    Product: subject.product,
    Window: spans(subject.windows, clock) ?? "any time",
    Priority: subject.priority,
  });
  if (!subject.unserved) return [summary, subject.journeys.map((one) => journey(one, clock))];
  const { detail, remedy } = subject.unserved;
  const why = element("p", {}, element("strong", {}, "Unserved. "), detail);
  const help = remedy && element("p", {}, element("strong", {}, "What would help: "), remedy);
  return [summary, element("div", { class: "notice bad" }, why, help)];
}

function journey(one, clock) {
  const { zoneStop, truckStop, siteStop, customerStop } = one;
  const step = (stop, title, ...words) =>
    element(
      "li",
      {},
      moment(stop.start, clock),
      element("strong", {}, title),
      element("span", {}, words),
    );
  const { stops } = customerStop.trip;
  const order = `, stop ${stops.indexOf(customerStop)} of ${stops.length - 1}`;
  const met = truckStop && link(truckStop.meeting, "meeting");
  const [rider, truck] = [link(siteStop.vehicle), truckStop && link(truckStop.vehicle)];
  const later = truckStop?.start > siteStop.start ? truckStop : siteStop;
  const back = () => [
    step(customerStop, "Picked up", "by ", rider, order),
    step(siteStop, "Unloaded", "at ", link(siteStop.site)),
    // The truck may have come long before the rider, so the step is timed by the later of them.
    truckStop && step(later, "Handed over", "to ", truck, ", ", met),
    zoneStop && step(zoneStop, "Returned", "to ", link(zoneStop.site)),
  ];
  const out = () => [
    zoneStop && step(zoneStop, "Loaded", "on ", truck, " at ", link(zoneStop.site)),
    truckStop && step(truckStop, "Unloaded", "at ", link(truckStop.site), ", ", met),
    truckStop && step(siteStop, "Handed over", "to ", rider),
    !truckStop && step(siteStop, "Loaded", "on ", rider, " at ", link(siteStop.site)),
    step(customerStop, "Delivered", "by ", link(customerStop.vehicle), order),
  ];
  const risks = stopRisk(customerStop, clock);
  const part = one.share < 1 && element("h3", {}, `Part ${one.item}: ${size(totalSize([one]))}`);
  return [part, element("ol", { class: "journey" }, isPickup(one) ? back() : out()), risks];
}

function meeting({ stop }, { clock }) {
  const summary = facts({
    Truck: link(stop.vehicle),
    Satellite: link(stop.site),
    Stay: `${clock(stop.arrive)}–${clock(stop.depart)}`,
    Unloads: stop.unloads.length && freight(stop.unloads),
    "Takes back": stop.loads.length && freight(stop.loads),
  });
  const rows = stop.handOvers
    .toSorted((a, b) => a.siteStop.start - b.siteStop.start)
    .map(({ siteStop, journeys }) => [
      moment(siteStop.start, clock),
      link(siteStop.vehicle),
      size(totalSize(journeys.filter(isDelivery))),
      ...(stop.loads.length ? [size(totalSize(journeys.filter(isPickup)))] : []),
      listed(journeys.map((one) => link(one.demand))),
    ]);
  const brings = stop.loads.length ? ["Brings back"] : [];
  return [summary, weaknesses(stop), table(["Time", "Rider", "Takes", ...brings, "Orders"], rows)];
}

function vehicle({ type, stops, trips, start, end, fullest, km, cost, breaks }, { clock, money }) {
  const summary = facts({
    Type: type,
    Day: `${clock(start)}–${clock(end)} (${duration(end - start)})`,
    Trips: trips.length,
    Carries: freight(stops.flatMap((stop) => stop.loads)),
    "Fullest trip": fullest && percent(fullest),
    Distance: `${number(km, 1)} km`,
    Cost: money(cost),
  });
  const rests = breaks.map(([from, to]) => {
    const { site } = stops.findLast(({ arrive }) => arrive <= from + 0.01);
    return [from, site, `Break, ${duration(to - from)}`];
  });
  const rows = [...stops.map((stop) => [stop.start, stop.site, workAt(stop)]), ...rests]
    .sort((a, b) => a[0] - b[0])
    .map(([time, site, work]) => [moment(time, clock), link(site), work]);
  return [summary, table(["Time", "Place", "Work"], rows)];
}

function workAt(stop) {
  const { loads, unloads, handOvers } = stop;
  if (stop.kind === "customer") {
    const verb = stop.site.isPickup ? "Pick up" : "Deliver";
    const parking_s = stop.parked - stop.arrive;
    const parking = parking_s > 0 && `, after ${duration(parking_s)} parking`;
    return [`${verb} ${size(totalSize([...loads, ...unloads]))}`, parking];
  }
  const partners = (word, isWanted) => {
    const met = handOvers.filter(({ journeys }) => journeys.some(isWanted));
    const links = stop.meeting
      ? [...new Set(met.map(({ siteStop }) => siteStop.vehicle))].map((rider) => link(rider))
      : met.map(({ truckStop }) => link(truckStop.meeting, truckStop.vehicle.id));
    return links.length > 0 && [` ${word} `, listed(links)];
  };
  const meets = (verb, moved, noun) => [link(stop.meeting, verb), ` ${count(moved.length, noun)}`];
  const tasks = stop.meeting
    ? [
        unloads.length && [meets("Hand over", unloads, "item"), partners("to", isDelivery)],
        loads.length && [meets("Take back", loads, "pickup"), partners("from", isPickup)],
      ]
    : [
        unloads.length && [`Unload ${count(unloads.length, "pickup")}`, partners("for", isPickup)],
        loads.length && [`Load ${freight(loads)}`, partners("from", isDelivery)],
      ];
  if (tasks.some(Boolean)) return tasks.filter(Boolean).map((task) => element("div", {}, task));
  return stop.previous ? (stop === stop.vehicle.stops.at(-1) ? "End" : "Wait") : "Start";
}

function place(subject, { clock }) {
  const isSatellite = subject.kind === "satellite";
  const summary = facts({
    Open: isSatellite && spans(subject.open.map(({ from, to }) => [from, to]), clock),
    "Truck bays at peak": isSatellite && peakBays(subject, "truck"),
    "Bike bays at peak": isSatellite && peakBays(subject, "freighter"),
    Loaded: subject.kind !== "depot" && freight(subject.stops.flatMap((stop) => stop.loads)),
  });
  const rows = subject.stops
    .toSorted((a, b) => a.arrive - b.arrive)
    .map((stop) => [`${clock(stop.arrive)}–${clock(stop.depart)}`, link(stop.vehicle), workAt(stop)]);
  if (!rows.length) return [summary, element("p", {}, "No vehicle stops here in this plan.")];
  return [summary, table(["Stay", "Vehicle", "Work"], rows)];
}
