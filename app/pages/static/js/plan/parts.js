// The pieces that the details are built from.

import { element } from "../shared/dom.js";
import { nameOf } from "./words.js";

export function badge({ letter, tint }) {
  return letter && element("span", { class: `badge tint-${tint}`, "aria-hidden": "true" }, letter);
}

export const addressOf = ({ kind, id }) => `#${new URLSearchParams({ [kind]: id })}`;

/** A link that chooses a subject. */
export function link(subject, text = nameOf(subject)) {
  return element("a", { href: addressOf(subject) }, badge(subject), text);
}

/** A time that the player goes to when it is pressed. */
export function moment(time, clock) {
  const attributes = { class: "moment", "data-time": time, title: "Show this moment" };
  return element("button", attributes, clock(time));
}

export const listed = (nodes) => nodes.flatMap((node, index) => (index ? [", ", node] : [node]));

export function table(headings, rows) {
  const row = (tag) => (cells) => element("tr", {}, cells.map((cell) => element(tag, {}, cell)));
  const body = element("tbody", {}, rows.map(row("td")));
  const whole = element("table", { class: "compact" }, element("thead", {}, row("th")(headings)), body);
  return element("div", { class: "scrolls" }, whole);
}

/** Named values in a row. Those with no value are left out. */
export function facts(values) {
  const pairs = Object.entries(values).filter(([, value]) => value);
  const pair = ([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value));
  return element("dl", { class: "facts" }, pairs.map(pair));
}
