// Says in words what the map and the timeline show of the chosen subject.

import { byId, element } from "../shared/dom.js";
import { peakBays } from "./bay-chart.js";
import { badge, facts, link, listed, moment, table } from "./parts.js";
import { summaryOf } from "./tip.js";
import { count, duration, nameOf, number, percent, size, totalSize } from "./words.js";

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
    byId("details-kind").textContent = subject.kind;
    byId("details-name").replaceChildren(element("span", {}, badge(subject), nameOf(subject)));
    byId("details-body").replaceChildren(element("div", {}, summary, body));
    byId("announcement").textContent = `${nameOf(subject)}: ${summaryOf(subject, model)}`;
    if (hadFocus) byId("panel").focus({ preventScroll: true });
  });
}

const spans = (windows, clock) => windows?.map((ends) => ends.map(clock).join("–")).join(", ");
const freight = (journeys) => `${count(journeys.length, "item")}, ${size(totalSize(journeys))}`;

function carrier({ demands }, { clock }) {
  const journeys = demands.flatMap((each) => each.journeys);
  const unserved = demands.filter((each) => each.unserved);
  const summary = facts({
    Demands: number(demands.length),
    Unserved: unserved.length,
    Delivered: size(totalSize(journeys)),
  });
  const rows = journeys
    .toSorted((a, b) => a.delivery.start - b.delivery.start)
    .slice(0, MOST_ROWS)
    .map(({ demand: served, loading, delivery }) => [
      moment(delivery.start, clock),
      link(served),
      [link(delivery.vehicle), " from ", link(loading.site)],
    ]);
  const left = unserved.slice(0, MOST_ROWS).map((each) => ["unserved", link(each), ""]);
  const isCut = Math.max(journeys.length, unserved.length) > MOST_ROWS;
  const more = isCut && element("p", { class: "hint" }, "Search finds the others.");
  return [summary, table(["Time", "Demand", "By"], [...left, ...rows]), more];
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
  const { pickup, drop, loading, delivery } = one;
  const step = (stop, title, ...words) =>
    element(
      "li",
      {},
      moment(stop.start, clock),
      element("strong", {}, title),
      element("span", {}, words),
    );
  const order = `, stop ${delivery.trip.stops.indexOf(delivery)} of ${delivery.trip.stops.length - 1}`;
  const steps = [
    pickup && step(pickup, "Loaded", "on ", link(pickup.vehicle), " at ", link(pickup.site)),
    drop && step(drop, "Unloaded", "at ", link(drop.site), ", ", link(drop.meeting, "meeting")),
    drop && step(loading, "Handed over", "to ", link(loading.vehicle)),
    !drop && step(loading, "Loaded", "on ", link(loading.vehicle), " at ", link(loading.site)),
    step(delivery, "Delivered", "by ", link(delivery.vehicle), order),
  ];
  const part = one.share < 1 && element("h3", {}, `Part ${one.item}: ${size(totalSize([one]))}`);
  return [part, element("ol", { class: "journey" }, steps)];
}

function meeting({ stop }, { clock }) {
  const summary = facts({
    Truck: link(stop.vehicle),
    Satellite: link(stop.site),
    Stay: `${clock(stop.arrive)}–${clock(stop.depart)}`,
    Unloads: freight(stop.unloads),
  });
  const rows = stop.handOvers
    .toSorted((a, b) => a.loading.start - b.loading.start)
    .map(({ loading, journeys }) => [
      moment(loading.start, clock),
      link(loading.vehicle),
      size(totalSize(journeys)),
      listed(journeys.map((one) => link(one.demand))),
    ]);
  return [summary, table(["Loads at", "Freighter", "Takes", "For"], rows)];
}

function vehicle({ type, stops, trips, start, end, fullest, km, cost }, { clock }) {
  const summary = facts({
    Type: type,
    Day: `${clock(start)}–${clock(end)} (${duration(end - start)})`,
    Trips: trips.length,
    Carries: freight(stops.flatMap((stop) => stop.loads)),
    "Fullest trip": fullest && percent(fullest),
    Distance: `${number(km, 1)} km`,
    Cost: number(cost, 1),
  });
  const rows = stops.map((stop) => [moment(stop.start, clock), link(stop.site), workAt(stop)]);
  return [summary, table(["Time", "Place", "Work"], rows)];
}

function workAt(stop) {
  if (stop.kind === "customer") return `Deliver ${size(totalSize(stop.unloads))}`;
  if (stop.meeting) {
    const freighters = new Set(stop.handOvers.map(({ loading }) => loading.vehicle));
    const takers = listed([...freighters].map((freighter) => link(freighter)));
    return [link(stop.meeting, "Hand over"), ` ${count(stop.unloads.length, "item")} to `, takers];
  }
  const trucks = listed(stop.handOvers.map(({ drop }) => link(drop.meeting, drop.vehicle.id)));
  if (stop.trip) return [`Load ${freight(stop.loads)}`, trucks.length > 0 && " from ", trucks];
  return stop.previous ? (stop === stop.vehicle.stops.at(-1) ? "End" : "Wait") : "Start";
}

function place(subject, { clock }) {
  const isSatellite = subject.kind === "satellite";
  const summary = facts({
    Open: isSatellite && spans(subject.open.map(({ from, to }) => [from, to]), clock),
    "Truck bays at peak": isSatellite && peakBays(subject, "truck"),
    "Freighter bays at peak": isSatellite && peakBays(subject, "freighter"),
    Loaded: subject.kind !== "depot" && freight(subject.stops.flatMap((stop) => stop.loads)),
  });
  const rows = subject.stops
    .toSorted((a, b) => a.arrive - b.arrive)
    .map((stop) => [`${clock(stop.arrive)}–${clock(stop.depart)}`, link(stop.vehicle), workAt(stop)]);
  if (!rows.length) return [summary, element("p", {}, "No vehicle stops here in this plan.")];
  return [summary, table(["Stay", "Vehicle", "Work"], rows)];
}
