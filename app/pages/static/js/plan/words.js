// Times, sizes and counts as a dispatcher reads them.

/** Returns a function from seconds since the day's midnight to the local clock time. */
export function localClock({ midnight, timezone }) {
  const options = { hour: "2-digit", minute: "2-digit", hourCycle: "h23", timeZone: timezone };
  const format = new Intl.DateTimeFormat("en-GB", options);
  return (seconds) => format.format((midnight + Math.round(seconds)) * 1000);
}

/** With no `decimals`, as many as it needs, up to two. */
export const number = (value, decimals) =>
  value.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals ?? 2 });

export const percent = (share) => `${Math.round(share * 100)}%`;

export const count = (value, noun, plural = `${noun}s`) =>
  `${number(value)} ${value === 1 ? noun : plural}`;

export const size = (amounts) =>
  Object.entries(amounts)
    .map(([unit, amount]) => `${number(amount)} ${unit}`)
    .join(" · ");

export function duration(seconds) {
  if (seconds < 59.5) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** What the size of some journeys' freight adds up to. */
export function totalSize(journeys) {
  const total = {};
  for (const { demand, share } of journeys) {
    for (const [unit, amount] of Object.entries(demand.size)) {
      total[unit] = (total[unit] ?? 0) + amount * share;
    }
  }
  return total;
}

/** Returns a function that writes an amount in a currency, or with none as a bare number. */
export function moneyIn(currency) {
  if (!currency) return (amount) => number(amount, 2);
  return new Intl.NumberFormat("en", { style: "currency", currency }).format;
}

const KINDS = { demand: "order", freighter: "rider", zone: "distribution centre" };

export function kindOf({ kind, isPickup, isTruck }) {
  if (isTruck) return "truck";
  return isPickup ? "pickup" : (KINDS[kind] ?? kind);
}

export function nameOf(subject) {
  if (subject.kind === "meeting") return `${subject.stop.vehicle.id} at ${subject.stop.site.id}`;
  if (subject.kind === "demand") return subject.customer ?? subject.reference ?? subject.id;
  return subject.id;
}
