// Links the server's lists into one graph: vehicles, trips, stops, meetings, demands and places.
// Whatever can be chosen is a "subject", with a `kind` and an `id`.

import { colours, tint } from "../shared/canvas.js";
import { linkRisks } from "./risks.js";
import { localClock, moneyIn, totalSize } from "./words.js";

export function buildModel(data) {
  const places = data.places.map(withColour);
  const demands = data.demands.map((demand) => ({ ...demand, kind: "demand", journeys: [] }));
  const sites = { place: indexed(places), demand: indexed(demands) };
  const vehicles = data.vehicles.map((vehicle) => linkVehicle(vehicle, sites));
  const meetings = vehicles.flatMap((vehicle) => vehicle.stops.flatMap(meetingAt));
  for (const journey of data.journeys) linkJourney(journey, vehicles, sites.demand);
  vehicles.forEach(weigh);
  linkRisks(data.risks, vehicles);
  for (const meeting of meetings) meeting.time = timeOf(meeting);
  const subjects = [...places, ...vehicles, ...carriersOf(demands), ...demands, ...meetings];
  return {
    places,
    demands,
    vehicles,
    subjects,
    satellites: places.filter((place) => place.kind === "satellite"),
    handOvers: meetings.flatMap((meeting) => meeting.stop.handOvers),
    span: spanOf(vehicles, data.horizon),
    clock: localClock(data),
    money: moneyIn(data.currency),
    find: (kind, id) => subjects.find((subject) => subject.kind === kind && subject.id === id),
  };
}

const indexed = (records) => new Map(records.map((record) => [record.id, record]));

function withColour(place) {
  return { ...place, stops: [], colour: place.letter ? tint(place.tint) : colours.truck };
}

function linkVehicle(record, sites) {
  // In a study's references, trucks go from door to door as freighters do.
  const vehicle = { ...record, isTruck: record.kind === "truck" || record.isTruckAtDoors, trips: [] };
  vehicle.stops = record.stops.map(([kind, place, arrive, start, depart, parking_s], index) => {
    const site = sites[kind === "customer" ? "demand" : "place"].get(place);
    // A freighter may linger at a customer when its work there is done.
    const done = kind === "customer" ? Math.min(depart, start + (site.service_s ?? 0)) : depart;
    const times = { arrive, parked: arrive + parking_s, start, done, depart };
    const freight = { loads: [], unloads: [], handOvers: [] };
    return { kind, site, vehicle, index, shape: record.shapes[index - 1], ...times, ...freight };
  });
  for (const stop of vehicle.stops) {
    stop.previous = vehicle.stops[stop.index - 1];
    stop.site.stops?.push(stop);
    joinTrip(stop);
  }
  return Object.assign(vehicle, { start: vehicle.stops[0].start, end: vehicle.stops.at(-1).arrive });
}

/** A trip is a run of customer stops, or of a truck's satellite stops, with the stop before it. */
function joinTrip(stop) {
  const { vehicle } = stop;
  const isFirstTier = vehicle.kind === "truck";
  const next = vehicle.stops[stop.index + 1];
  const isServed = (other) => other?.kind === (isFirstTier ? "satellite" : "customer");
  if (isServed(stop)) {
    stop.trip = vehicle.trips.at(-1);
    stop.trip.stops.push(stop);
    stop.trip.end = next;
  } else if (isServed(next)) {
    stop.trip = { stops: [stop], colour: vehicle.isTruck ? colours.truck : stop.site.colour };
    vehicle.trips.push(stop.trip);
  }
}

function meetingAt(stop) {
  if (stop.vehicle.kind !== "truck" || stop.kind !== "satellite") return [];
  stop.meeting = { kind: "meeting", id: `${stop.vehicle.id}/${stop.index}`, stop };
  return [stop.meeting];
}

/**
 * A delivery passes a truck's `zoneStop` and `truckStop`, and then a freighter's `siteStop` and
 * `customerStop`. A pickup passes them in reverse. With no truck, the first two are missing.
 */
function linkJourney([item, demandId, share, visits], vehicles, demands) {
  const stops = visits.map((at) => at && vehicles[at[0]].stops[at[1]]);
  const [zoneStop, truckStop, siteStop, customerStop] = stops;
  const demand = demands.get(demandId);
  const journey = { item, demand, share, zoneStop, truckStop, siteStop, customerStop };
  demand.journeys.push(journey);
  demand.servedAt = Math.max(demand.servedAt ?? 0, customerStop.start);
  const [outer, inner] = demand.isPickup ? ["unloads", "loads"] : ["loads", "unloads"];
  for (const stop of [zoneStop, siteStop]) stop?.[outer].push(journey);
  for (const stop of [truckStop, customerStop]) stop?.[inner].push(journey);
  if (!truckStop) return;
  journey.handOver = siteStop.handOvers.find((handOver) => handOver.truckStop === truckStop);
  if (!journey.handOver) {
    journey.handOver = { truckStop, siteStop, journeys: [] };
    for (const stop of [truckStop, siteStop]) stop.handOvers.push(journey.handOver);
  }
  journey.handOver.journeys.push(journey);
}

/** Notes whether a vehicle comes `laden` to each stop, and its `fill` in the fullest unit. */
function weigh(vehicle) {
  const limits = Object.entries(vehicle.capacity).filter(([, limit]) => limit > 0);
  const aboard = new Set();
  for (const stop of vehicle.stops) {
    const size = totalSize(aboard);
    stop.laden = aboard.size > 0;
    stop.fill = Math.max(0, ...limits.map(([unit, limit]) => (size[unit] ?? 0) / limit));
    for (const journey of stop.unloads) aboard.delete(journey);
    for (const journey of stop.loads) aboard.add(journey);
  }
  vehicle.fullest = Math.max(0, ...vehicle.stops.map(({ fill }) => fill));
}

/** Whether anything is loaded or unloaded at a stop. */
export const isWorked = (stop) => stop.loads.length + stop.unloads.length > 0;

/** When the first freighter starts work, or at a buffer the last moment at which the truck is there. */
function timeOf({ stop }) {
  return Math.min(stop.depart, ...stop.handOvers.map(({ siteStop }) => siteStop.start));
}

function carriersOf(demands) {
  const carriers = new Map();
  for (const demand of demands.filter(({ carrier }) => carrier)) {
    const id = demand.carrier;
    if (!carriers.has(id)) carriers.set(id, { kind: "carrier", id, demands: [] });
    carriers.get(id).demands.push(demand);
  }
  return [...carriers.values()];
}

/** The part of the day in which anything happens, widened to whole quarters of an hour. */
function spanOf(vehicles, horizon) {
  if (vehicles.length === 0) return [horizon[0], Math.max(horizon[1], horizon[0] + 900)];
  const first = Math.min(...vehicles.map(({ start }) => start));
  const last = Math.max(...vehicles.map(({ end }) => end));
  return [Math.ceil(first / 900 - 1) * 900, Math.floor(last / 900 + 1) * 900];
}

/** The subject that a click on a stop means. */
export function subjectAt(stop) {
  if (stop.kind === "customer") return stop.site;
  return stop.meeting ?? stop.handOvers[0]?.truckStop.meeting ?? stop.vehicle;
}
