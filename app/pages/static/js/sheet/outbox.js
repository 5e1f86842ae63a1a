// The taps that the service has not confirmed yet. They outlast a reload, and go out in order.

const BATCH = 200;
const PATIENCE_MS = 20_000;
const CLOCK_TOLERANCE_MS = 60_000;

/** What is kept where a browser refuses storage. It lasts only as long as the page. */
const unstored = new Map();

export function stored(name, usual) {
  try {
    return unstored.get(name) ?? JSON.parse(localStorage.getItem(name)) ?? usual;
  } catch {
    return usual;
  }
}

export function store(name, value) {
  try {
    localStorage.setItem(name, JSON.stringify(value));
    unstored.delete(name);
  } catch {
    unstored.set(name, value);
  }
}

/** The time by the service's clock, so that a phone whose own is wrong still marks truly. */
export const now = () => Date.now() + stored("clock-offset", 0);

export function setClock(serviceNow) {
  const offset = Date.parse(serviceNow) - Date.now();
  store("clock-offset", Math.abs(offset) > CLOCK_TOLERANCE_MS ? offset : 0);
}

/** Those made through this link, or for this vehicle through a link that it has replaced. */
export function waiting(marking) {
  const isSameSheet = ({ vehicle, day }) => vehicle === marking?.vehicle && day === marking?.day;
  return stored("taps", []).filter((entry) => entry.link === location.pathname || isSameSheet(entry));
}

export function enqueue({ day, vehicle }, key, tap) {
  store("taps", [...stored("taps", []), { link: location.pathname, day, vehicle, key, tap }]);
}

/** Send the oldest day's taps, or none to hear how the sheet stands. Throws with no signal. */
export async function sendBatch(marking) {
  const all = waiting(marking);
  const day = all[0]?.day ?? marking.day;
  const batch = all.filter((entry) => entry.day === day).slice(0, BATCH);
  const response = await fetch(`${location.pathname}/marks?day=${day}`, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(batch.map((entry) => entry.tap)),
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  return { batch, status: response.status, receipt: response.ok ? await response.json() : null };
}

export function forget(batch) {
  const sent = new Set(batch.map((entry) => JSON.stringify(entry)));
  store("taps", stored("taps", []).filter((entry) => !sent.has(JSON.stringify(entry))));
}
