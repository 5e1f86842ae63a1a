// What lights up for a subject. A drive is named by the stop at which it ends.

export function focusOn(subject) {
  const focus = { stops: new Set(), drives: new Set(), handOvers: new Set() };
  const light = { carrier, demand, meeting, truck: vehicle, freighter: vehicle }[subject.kind] ?? place;
  light(subject, focus);
  for (const { truckStop, siteStop } of focus.handOvers) focus.stops.add(truckStop).add(siteStop);
  focus.vehicles = new Set([...focus.stops].map((stop) => stop.vehicle));
  return focus;
}

function stretch(one, other, focus) {
  const [first, last] = one.index <= other.index ? [one, other] : [other, one];
  for (const stop of first.vehicle.stops.slice(first.index, last.index + 1)) {
    focus.stops.add(stop);
    if (stop !== first) focus.drives.add(stop);
  }
}

/** A stop, as far as the trip that it loads for, and back to the first pickup that it unloads. */
function tripsAround(stop, focus) {
  const starts = stop.trip?.stops[0] === stop && stop.loads.length;
  stretch(stop, starts ? stop.trip.stops.at(-1) : stop, focus);
  for (const { demand, customerStop, truckStop } of stop.unloads) {
    const loaded = stop.vehicle.kind === "truck" ? truckStop : customerStop;
    if (demand.isPickup) stretch(loaded, stop, focus);
  }
}

function carrier({ demands }, focus) {
  const journeys = demands.flatMap((each) => each.journeys);
  for (const { customerStop } of journeys) focus.stops.add(customerStop);
}

function demand({ journeys }, focus) {
  for (const { zoneStop, truckStop, siteStop, customerStop, handOver } of journeys) {
    stretch(siteStop, customerStop, focus);
    if (!handOver) continue;
    stretch(zoneStop, truckStop, focus);
    focus.handOvers.add(handOver);
  }
}

function meeting({ stop }, focus) {
  stretch(stop.trip.stops[0], stop, focus);
  for (const handOver of stop.handOvers) {
    focus.handOvers.add(handOver);
    tripsAround(handOver.siteStop, focus);
  }
  if (stop.loads.length) stretch(stop, stop.trip.end, focus);
}

function vehicle({ stops }, focus) {
  stretch(stops[0], stops.at(-1), focus);
  for (const handOver of stops.flatMap((stop) => stop.handOvers)) focus.handOvers.add(handOver);
}

function place({ stops }, focus) {
  for (const stop of stops) {
    tripsAround(stop, focus);
    for (const handOver of stop.handOvers) focus.handOvers.add(handOver);
  }
}
