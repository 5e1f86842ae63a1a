// The table of every vehicle, which is built when it is first opened and sorts by any column.

import { byId, element } from "../shared/dom.js";
import { link, table } from "./parts.js";
import { duration, number, percent } from "./words.js";

const items = ({ stops }) => stops.reduce((sum, stop) => sum + stop.unloads.length, 0);

/** For each heading, the value that sorts, and how it is written. */
const columns = (money) => ({
  Day: [({ start, end }) => end - start, duration],
  Trips: [({ trips }) => trips.length, number],
  Items: [items, number],
  Fullest: [({ fullest }) => fullest, percent],
  km: [({ km }) => km, (km) => number(km, 1)],
  Cost: [({ cost }) => cost, money],
});

export function startFleet({ vehicles, money }) {
  const shown = columns(money);
  function show(sorted = null, sign = 0) {
    const valueOf = shown[sorted]?.[0] ?? (() => 0);
    const cells = (vehicle) => Object.values(shown).map(([value, write]) => write(value(vehicle)));
    const rows = vehicles
      .toSorted((a, b) => sign * (valueOf(a) - valueOf(b)))
      .map((vehicle) => [link(vehicle), ...cells(vehicle)]);
    const buttons = Object.keys(shown).map((name) => {
      const click = () => show(name, name === sorted ? -sign : -1);
      const arrow = name === sorted && (sign < 0 ? " ↓" : " ↑");
      return element("button", { class: "sorts", click }, name, arrow);
    });
    byId("fleet-table").replaceChildren(table(["Vehicle", ...buttons], rows));
    buttons[Object.keys(shown).indexOf(sorted)]?.focus();
  }
  byId("fleet")?.addEventListener("toggle", () => show(), { once: true });
}
