// Links the server's lists into one graph: vehicles, trips, stops, meetings, demands and places.
// Whatever can be chosen is a "subject", with a `kind` and an `id`.

import { colours, tint } from "../shared/canvas.js";
import { localClock, totalSize } from "./words.js";

export function buildModel(data) {
  const places = data.places.map(withColour);
  const demands = data.demands.map((demand) => ({ ...demand, kind: "demand", journeys: [] }));
  const sites = { place: indexed(places), demand: indexed(demands) };
  const vehicles = data.vehicles.map((vehicle) => linkVehicle(vehicle, sites));
  const meetings = vehicles.flatMap((vehicle) => vehicle.stops.flatMap(meetingAt));
  for (const journey of data.journeys) linkJourney(journey, vehicles, sites.demand);
  vehicles.forEach(weigh);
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
    find: (kind, id) => subjects.find((subject) => subject.kind === kind && subject.id === id),
  };
}

const indexed = (records) => new Map(records.map((record) => [record.id, record]));

function withColour(place) {
  return { ...place, stops: [], colour: place.letter ? tint(place.tint) : colours.truck };
}

function linkVehicle(record, sites) {
  const vehicle = { ...record, trips: [] };
  vehicle.stops = record.stops.map(([kind, place, arrive, start, depart], index) => {
    const site = sites[kind === "customer" ? "demand" : "place"].get(place);
    // A freighter may linger at a customer when its work there is done.
    const done = kind === "customer" ? Math.min(depart, start + (site.service_s ?? 0)) : depart;
    const times = { arrive, start, done, depart };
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

/** A trip is a loading and the stops that it serves. The drive to a loading is made empty. */
function joinTrip(stop) {
  const { vehicle } = stop;
  const isTruck = vehicle.kind === "truck";
  if (stop.kind === (isTruck ? "satellite" : "customer")) {
    stop.trip = vehicle.trips.at(-1);
    stop.trip.stops.push(stop);
    stop.laden = true;
  } else if (vehicle.stops[stop.index + 1]?.kind === (isTruck ? "satellite" : "customer")) {
    stop.trip = { stops: [stop], colour: isTruck ? colours.truck : stop.site.colour };
    vehicle.trips.push(stop.trip);
  }
}

function meetingAt(stop) {
  if (stop.vehicle.kind !== "truck" || stop.kind !== "satellite") return [];
  stop.meeting = { kind: "meeting", id: `${stop.vehicle.id}/${stop.index}`, stop };
  return [stop.meeting];
}

function linkJourney([item, demandId, share, visits], vehicles, demands) {
  const [pickup, drop, loading, delivery] = visits.map((at) => at && vehicles[at[0]].stops[at[1]]);
  const journey = { item, demand: demands.get(demandId), share, pickup, drop, loading, delivery };
  journey.demand.journeys.push(journey);
  journey.demand.deliveredAt = Math.max(journey.demand.deliveredAt ?? 0, delivery.start);
  for (const stop of [pickup, loading]) stop?.loads.push(journey);
  for (const stop of [drop, delivery]) stop?.unloads.push(journey);
  if (!drop) return;
  journey.handOver = loading.handOvers.find((handOver) => handOver.drop === drop);
  if (!journey.handOver) {
    journey.handOver = { drop, loading, journeys: [] };
    for (const stop of [drop, loading]) stop.handOvers.push(journey.handOver);
  }
  journey.handOver.journeys.push(journey);
}

/** Notes the share of its capacity, in the fullest unit, that a vehicle brings to each stop. */
function weigh(vehicle) {
  const limits = Object.entries(vehicle.capacity).filter(([, limit]) => limit > 0);
  for (const { stops } of vehicle.trips) {
    const aboard = totalSize(stops[0].loads);
    for (const stop of stops.slice(1)) {
      stop.fill = Math.max(0, ...limits.map(([unit, limit]) => (aboard[unit] ?? 0) / limit));
      for (const [unit, amount] of Object.entries(totalSize(stop.unloads))) aboard[unit] -= amount;
    }
  }
  vehicle.fullest = Math.max(0, ...vehicle.trips.map(({ stops }) => stops[1].fill));
}

/** When the first freighter loads, or at a buffer the last moment at which the truck is there. */
function timeOf({ stop }) {
  return Math.min(stop.depart, ...stop.handOvers.map(({ loading }) => loading.start));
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
  return stop.meeting ?? stop.handOvers[0]?.drop.meeting ?? stop.vehicle;
}
