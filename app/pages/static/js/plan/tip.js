// The label that follows the pointer, and the line that sums up a subject.

import { byId, element } from "../shared/dom.js";
import { riskInShort } from "./risks.js";
import { count, kindOf, nameOf } from "./words.js";

export function summaryOf(subject, { clock }) {
  if (subject.kind === "demand") {
    const customerStop = subject.journeys[0]?.customerStop;
    const fate = customerStop && `${clock(customerStop.start)} by ${customerStop.vehicle.id}`;
    const words = [subject.isPickup && "pickup", subject.reference ?? subject.id, subject.carrier];
    return [...words, fate ?? "unserved", customerStop && riskInShort(customerStop)].filter(Boolean).join(" · ");
  }
  if (subject.kind === "meeting") {
    const { arrive, depart, handOvers } = subject.stop;
    return `${clock(arrive)}–${clock(depart)} · ${count(handOvers.length, "hand-over")}`;
  }
  if (subject.trips) return `${subject.type} · ${count(subject.trips.length, "trip")}`;
  if (subject.demands) return `carrier · ${count(subject.demands.length, "order")}`;
  return `${kindOf(subject)} · ${count(subject.stops.length, "stop")}`;
}

export function startTip(model, state) {
  state.addEventListener("tip", ({ detail }) => showTip(detail, model));
}

function showTip({ subject, pointer }, model) {
  const tip = byId("tip");
  tip.hidden = !subject;
  if (!subject) return;
  tip.replaceChildren(element("strong", {}, nameOf(subject)), summaryOf(subject, model));
  const left = Math.min(pointer.clientX + 14, innerWidth - tip.offsetWidth - 8);
  tip.style.translate = `${left}px ${Math.min(pointer.clientY + 16, innerHeight - tip.offsetHeight)}px`;
}
