// Pinning, where the plan can be planned again. Each pin is a ticked box in the "Plan again" form.

import { byId, element } from "../shared/dom.js";
import { count, nameOf } from "./words.js";

const boxes = () => [...byId("pins").querySelectorAll("input")];
const pinned = (name) => boxes().find((box) => box.name === name && box.checked);

function setPin(name, value, sentence) {
  boxes().find((box) => box.name === name)?.closest("label").remove();
  const box = element("input", { type: "checkbox", checked: "", name, value, change: showCount });
  if (value) byId("pins").append(element("label", { class: "choice" }, box, sentence));
  showCount();
}

function showCount() {
  const ticked = boxes().filter((box) => box.checked).length;
  byId("pin-count").textContent = ticked ? ` with ${count(ticked, "pin")}` : "";
}

function pinDemand(demand, target, id) {
  const sentence = `${nameOf(demand)} goes ${target === "vehicle" ? "on" : "through"} ${id}`;
  setPin(`${target}:${demand.id}`, id, sentence);
}

const pinDay = (id, kept) => setPin(`day:${id}`, kept && id, `${id} keeps its whole day`);

/** The pins that this plan was made under hold for the next one too, until they are unticked. */
export function restorePins({ vehicle = {}, satellite = {}, days = [] }, { demands, vehicles }) {
  const used = new Set(vehicles.map(({ id }) => id));
  const [onVehicle, through] = [vehicle, satellite].map((of) => new Map(Object.entries(of)));
  for (const demand of demands) {
    if (used.has(onVehicle.get(demand.id))) pinDemand(demand, "vehicle", onVehicle.get(demand.id));
    if (through.has(demand.id)) pinDemand(demand, "satellite", through.get(demand.id));
  }
  for (const id of days.filter((each) => used.has(each))) pinDay(id, true);
}

function demandPin(demand, target, candidates, current) {
  const name = `${target}:${demand.id}`;
  const option = ({ id }) =>
    element(
      "option",
      { value: id, selected: pinned(name)?.value === id },
      id === current?.id ? `${id} (as now)` : id,
    );
  const change = (event) => pinDemand(demand, target, event.target.value);
  const options = [element("option", { value: "" }, "not pinned"), candidates.map(option)];
  return element("label", {}, `Pin to a ${target}`, element("select", { change }, options));
}

function dayPin({ id }) {
  const name = `day:${id}`;
  const change = ({ target }) => pinDay(id, target.checked);
  const box = element("input", { type: "checkbox", checked: Boolean(pinned(name)), change });
  return element("label", { class: "choice" }, box, "Pin this vehicle's whole day");
}

export function pinControls(subject, model) {
  if (subject.trips) return [dayPin(subject)];
  if (subject.kind !== "demand") return [];
  const { siteStop } = subject.journeys[0] ?? {};
  return [
    demandPin(subject, "vehicle", model.vehicles, siteStop?.vehicle),
    model.satellites.length > 0 && demandPin(subject, "satellite", model.satellites, siteStop?.site),
  ];
}
