// Links the server's lists into one graph: vehicles, trips, stops, meetings, demands and places.
// Whatever can be chosen is a "subject", with a `kind` and an `id`.
//
// What is done for each demand, stop or journey is done up to 100,000 times before anything shows.
// So it spreads no objects, and makes few lists.

import { colours, tint } from "../shared/canvas.js";
import { linkRisks } from "./risks.js";
import { localClock, moneyIn } from "./words.js";

const NONE = Object.freeze([]);

/** The demands of `data` become part of the model. */
export function buildModel(data) {
  const places = data.places.map(withColour);
  const { demands } = data;
  for (const demand of demands) {
    demand.kind = "demand";
    demand.journeys = NONE;
  }
  const sites = { place: indexed(places), demand: indexed(demands) };
  const vehicles = data.vehicles.map((vehicle) => linkVehicle(vehicle, sites));
  const meetings = vehicles.flatMap(({ stops }) => stops.filter(isMeeting).map(meetingAt));
  for (const journey of data.journeys) linkJourney(journey, vehicles);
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

function indexed(records) {
  const byId = new Map();
  for (const record of records) byId.set(record.id, record);
  return byId;
}

function withColour(place) {
  return { ...place, stops: [], colour: place.letter ? tint(place.tint) : colours.truck };
}

function linkVehicle(record, sites) {
  // In a study's references, trucks go from door to door as freighters do.
  const vehicle = { ...record, isTruck: record.kind === "truck" || record.isTruckAtDoors, trips: [] };
  vehicle.stops = record.stops.map(([kind, place, arrive, start, depart, parking_s], index) => {
    const atCustomer = kind === "customer";
    const site = (atCustomer ? sites.demand : sites.place).get(place);
    return {
      kind,
      site,
      vehicle,
      index,
      shape: index > 0 ? record.shapes[index - 1] : undefined,
      arrive,
      parked: arrive + parking_s,
      start,
      // A freighter may linger at a customer when its work there is done.
      done: atCustomer ? Math.min(depart, start + (site.service_s ?? 0)) : depart,
      depart,
      loads: NONE,
      unloads: NONE,
      handOvers: NONE,
      // Filled in later. Naming them here gives all stops one layout in memory.
      previous: undefined,
      trip: undefined,
      meeting: undefined,
      risk: undefined,
      laden: false,
      fill: 0,
    };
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
  const served = vehicle.kind === "truck" ? "satellite" : "customer";
  const next = vehicle.stops[stop.index + 1];
  if (stop.kind === served) {
    stop.trip = vehicle.trips.at(-1);
    stop.trip.stops.push(stop);
    stop.trip.end = next;
  } else if (next?.kind === served) {
    stop.trip = { stops: [stop], colour: vehicle.isTruck ? colours.truck : stop.site.colour };
    vehicle.trips.push(stop.trip);
  }
}

const isMeeting = (stop) => stop.vehicle.kind === "truck" && stop.kind === "satellite";

function meetingAt(stop) {
  stop.meeting = { kind: "meeting", id: `${stop.vehicle.id}/${stop.index}`, stop };
  return stop.meeting;
}

/** A list with one more item. Most lists stay empty or get one item, so all begin as `NONE`. */
function added(list, item) {
  if (list === NONE) return [item];
  list.push(item);
  return list;
}

function move(journey, from, to) {
  from.loads = added(from.loads, journey);
  to.unloads = added(to.unloads, journey);
}

const stopAt = (vehicles, address) => address && vehicles[address[0]].stops[address[1]];

/**
 * A delivery passes a truck's `zoneStop` and `truckStop`, and then a freighter's `siteStop` and
 * `customerStop`. A pickup passes them in reverse. With no truck, the first two are missing.
 */
function linkJourney([item, , share, visits], vehicles) {
  const zoneStop = stopAt(vehicles, visits[0]);
  const truckStop = stopAt(vehicles, visits[1]);
  const siteStop = stopAt(vehicles, visits[2]);
  const customerStop = stopAt(vehicles, visits[3]);
  const demand = customerStop.site;
  const handOver = truckStop ? handOverOf(truckStop, siteStop) : undefined;
  const journey = { item, demand, share, zoneStop, truckStop, siteStop, customerStop, handOver };
  demand.journeys = added(demand.journeys, journey);
  demand.servedAt = Math.max(demand.servedAt ?? 0, customerStop.start);
  if (demand.isPickup) move(journey, customerStop, siteStop);
  else move(journey, siteStop, customerStop);
  if (!truckStop) return;
  if (demand.isPickup) move(journey, truckStop, zoneStop);
  else move(journey, zoneStop, truckStop);
  handOver.journeys.push(journey);
}

function handOverOf(truckStop, siteStop) {
  for (const known of siteStop.handOvers) if (known.truckStop === truckStop) return known;
  const handOver = { truckStop, siteStop, journeys: [] };
  truckStop.handOvers = added(truckStop.handOvers, handOver);
  siteStop.handOvers = added(siteStop.handOvers, handOver);
  return handOver;
}

/** Notes whether a vehicle comes `laden` to each stop, and its `fill` in the fullest unit. */
function weigh(vehicle) {
  let items = 0;
  for (const stop of vehicle.stops) {
    stop.laden = items > 0;
    items += stop.loads.length - stop.unloads.length;
  }
  for (const [unit, limit] of Object.entries(vehicle.capacity)) {
    if (!(limit > 0)) continue;
    const plus = (sum, { demand, share }) => sum + (demand.size[unit] ?? 0) * share;
    let aboard = 0;
    for (const stop of vehicle.stops) {
      if (stop.laden) stop.fill = Math.max(stop.fill, aboard / limit);
      aboard += stop.loads.reduce(plus, 0) - stop.unloads.reduce(plus, 0);
    }
  }
  vehicle.fullest = vehicle.stops.reduce((most, { fill }) => Math.max(most, fill), 0);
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
