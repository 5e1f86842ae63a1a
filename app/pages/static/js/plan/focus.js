// What lights up for a subject. A drive is named by the stop at which it ends.

export function focusOn(subject) {
  const focus = { stops: new Set(), drives: new Set(), handOvers: new Set() };
  const light = { carrier, demand, meeting, truck: vehicle, freighter: vehicle }[subject.kind] ?? place;
  light(subject, focus);
  for (const { drop, loading } of focus.handOvers) focus.stops.add(drop).add(loading);
  focus.vehicles = new Set([...focus.stops].map((stop) => stop.vehicle));
  return focus;
}

function stretch(first, last, focus) {
  for (const stop of first.vehicle.stops.slice(first.index, last.index + 1)) {
    focus.stops.add(stop);
    if (stop !== first) focus.drives.add(stop);
  }
}

function carrier({ demands }, focus) {
  for (const { delivery } of demands.flatMap(({ journeys }) => journeys)) focus.stops.add(delivery);
}

function demand({ journeys }, focus) {
  for (const { pickup, drop, loading, delivery, handOver } of journeys) {
    stretch(loading, delivery, focus);
    if (!handOver) continue;
    stretch(pickup, drop, focus);
    focus.handOvers.add(handOver);
  }
}

function meeting({ stop }, focus) {
  stretch(stop.trip.stops[0], stop, focus);
  for (const handOver of stop.handOvers) {
    focus.handOvers.add(handOver);
    stretch(handOver.loading, handOver.loading.trip.stops.at(-1), focus);
  }
}

function vehicle({ stops }, focus) {
  stretch(stops[0], stops.at(-1), focus);
  for (const handOver of stops.flatMap((stop) => stop.handOvers)) focus.handOvers.add(handOver);
}

function place({ stops }, focus) {
  for (const stop of stops) {
    stretch(stop, stop.loads.length ? stop.trip.stops.at(-1) : stop, focus);
    for (const handOver of stop.handOvers) focus.handOvers.add(handOver);
  }
}
