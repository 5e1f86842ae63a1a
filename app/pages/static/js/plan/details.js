// Says in words what the map and the timeline show of the chosen subject.

import { byId, element } from "../shared/dom.js";
import { peakBays } from "./bay-chart.js";
import { badge, facts, link, listed, table } from "./parts.js";
import { summaryOf } from "./tip.js";
import { count, duration, nameOf, size, totalSize } from "./words.js";

/** `actionsFor(subject)` gives the controls that stand under the details. */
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
    const describe = { demand, meeting, truck: vehicle, freighter: vehicle }[subject.kind] ?? place;
    const [summary, ...rest] = describe(subject, model);
    byId("details-kind").textContent = subject.kind;
    byId("details-name").replaceChildren(element("span", {}, badge(subject), nameOf(subject)));
    byId("details-body").replaceChildren(element("div", {}, summary, rest, actionsFor(subject)));
    byId("announcement").textContent = `${nameOf(subject)}: ${summaryOf(subject, model)}`;
    if (hadFocus) byId("panel").focus({ preventScroll: true });
  });
}

const spans = (windows, clock) => windows?.map((ends) => ends.map(clock).join("–")).join(", ");
const freight = (journeys) => `${count(journeys.length, "item")}, ${size(totalSize(journeys))}`;

function demand(subject, { clock }) {
  const summary = facts({
    Id: subject.reference ?? subject.id,
    Carrier: subject.carrier,
    Size: size(subject.size),
    Product: subject.product,
    Window: spans(subject.windows, clock) ?? "any time",
    Priority: subject.priority,
  });
  if (!subject.unserved) return [summary, subject.journeys.map((one) => journey(one, clock))];
  const { title, detail, remedy } = subject.unserved;
  const why = element("p", {}, element("strong", {}, `${title}. `), detail);
  const help = remedy && element("p", {}, element("strong", {}, "What would help: "), remedy);
  return [summary, element("div", { class: "notice bad" }, why, help)];
}

function journey(one, clock) {
  const { pickup, drop, loading, delivery } = one;
  const step = (stop, title, ...words) =>
    element(
      "li",
      {},
      element("time", {}, clock(stop.start)),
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
      clock(loading.start),
      link(loading.vehicle),
      size(totalSize(journeys)),
      listed(journeys.map((one) => link(one.demand))),
    ]);
  return [summary, table(["Loads at", "Freighter", "Takes", "For"], rows)];
}

function vehicle({ type, stops, trips, capacity }, { clock }) {
  const [start, end] = [stops[0].start, stops.at(-1).arrive];
  const fullness = ({ stops: [{ loads }] }) =>
    Object.entries(totalSize(loads)).map(([unit, amount]) => amount / capacity[unit] || 0);
  const fullest = Math.max(0, ...trips.flatMap(fullness));
  const summary = facts({
    Type: type,
    Day: `${clock(start)}–${clock(end)} (${duration(end - start)})`,
    Trips: trips.length,
    Carries: freight(stops.flatMap((stop) => stop.loads)),
    "Fullest trip": fullest && `${Math.round(fullest * 100)}%`,
  });
  const rows = stops.map((stop) => [clock(stop.start), link(stop.site), workAt(stop)]);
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
