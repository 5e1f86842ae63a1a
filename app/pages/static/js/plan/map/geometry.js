// Where things are, in the map's pixels at zoom 0. Drawing at any zoom is then one multiplication.

export function project(model, crs) {
  const flat = (point) => {
    const { x, y } = crs.latLngToPoint(L.latLng(point), 0);
    return [x, y];
  };
  for (const site of [...model.places, ...model.demands]) site.at = site.point && flat(site.point);
  for (const stop of model.vehicles.flatMap(({ stops }) => stops.filter(({ shape }) => shape))) {
    const [from, to] = [stop.previous?.site.at, stop.site.at];
    if (from && to) stop.road = [from, ...stop.shape.map(flat), to];
  }
}

/** The stop that a vehicle is at or heads for, and how much of the drive there is done. */
export function whereabouts({ stops, start, end }, time) {
  if (time < start || time > end) return null;
  const stop = stops.find((candidate) => time <= candidate.depart);
  if (time >= stop.arrive) return { stop, share: 1 };
  return { stop, share: (time - stop.previous.depart) / (stop.arrive - stop.previous.depart) };
}

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const between = (a, b, share) => [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share];

/** The first part of a path, as far as a share of its length. */
export function upTo(path, share) {
  const lengths = path.slice(1).map((point, index) => distance(path[index], point));
  let left = share * lengths.reduce((sum, length) => sum + length, 0);
  for (const [index, length] of lengths.entries()) {
    if (left < length) {
      return [...path.slice(0, index + 1), between(path[index], path[index + 1], left / length)];
    }
    left -= length;
  }
  return path;
}

/** Of `[thing, position]` pairs, the thing nearest to `target` and within `reach`. */
export function nearest(candidates, target, reach) {
  let best = null;
  for (const [thing, position] of candidates) {
    const gap = position ? distance(position, target) : Infinity;
    if (gap < reach) [best, reach] = [thing, gap];
  }
  return best;
}

/** The point of a path that is nearest to `target`. */
export function foot(path, target) {
  const feet = path.slice(1).map((b, index) => {
    const a = path[index];
    const dot = (target[0] - a[0]) * (b[0] - a[0]) + (target[1] - a[1]) * (b[1] - a[1]);
    const point = between(a, b, Math.min(1, Math.max(0, dot / distance(a, b) ** 2 || 0)));
    return [point, point];
  });
  return nearest(feet, target, Infinity);
}
