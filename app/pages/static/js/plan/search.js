// Finds a demand, a carrier, a vehicle or a place as the dispatcher types.

import { byId, element } from "../shared/dom.js";
import { summaryOf } from "./tip.js";
import { nameOf } from "./words.js";

const MOST_RESULTS = 8;

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function labelsOf({ id, reference, customer, carrier, unserved, isPickup, journeys = [] }) {
  const parts = journeys.map((journey) => journey.item);
  const states = [unserved && "unserved", isPickup && "pickup"];
  return [id, reference, customer, carrier, ...states, ...parts].filter(Boolean).map(plain);
}

/** Subjects that have every word of the query, with exact matches first. */
function matches(index, query) {
  const words = query.split(/\s+/);
  const rank = (labels) =>
    labels.includes(query) ? 0 : labels.some((label) => label.startsWith(query)) ? 1 : 2;
  return index
    .filter(({ labels }) => words.every((word) => labels.some((label) => label.includes(word))))
    .map(({ subject, labels }) => ({ subject, rank: rank(labels) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ subject }) => subject);
}

export function startSearch(model, state) {
  const [input, list] = [byId("search"), byId("results")];
  let [index, found, active] = [null, [], 0];

  function choose(subject) {
    close();
    state.choose(subject);
    // On a phone, the details would otherwise slide up over the map.
    input.closest("section").scrollIntoView();
  }

  function close() {
    list.hidden = true;
    input.setAttribute("aria-expanded", "false");
  }

  function option(subject, position) {
    const attributes = { id: `result-${position}`, role: "option" };
    return element(
      "li",
      { ...attributes, "aria-selected": `${position === active}`, click: () => choose(subject) },
      element("strong", {}, nameOf(subject)),
      element("small", {}, summaryOf(subject, model)),
    );
  }

  function show() {
    const more = found.length - MOST_RESULTS;
    list.replaceChildren(...found.slice(0, MOST_RESULTS).map(option));
    if (more > 0) list.append(element("li", { class: "hint" }, `${more} more. Keep typing.`));
    if (!found.length) list.append(element("li", { class: "hint" }, "Nothing has that name."));
    list.hidden = false;
    input.setAttribute("aria-expanded", "true");
    input.setAttribute("aria-activedescendant", found.length ? `result-${active}` : "");
  }

  input.addEventListener("input", () => {
    index ??= model.subjects
      .filter((subject) => subject.kind !== "meeting")
      .map((subject) => ({ subject, labels: labelsOf(subject) }));
    const query = plain(input.value.trim());
    [found, active] = [query ? matches(index, query) : [], 0];
    if (query) show();
    else close();
  });
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const shown = Math.min(found.length, MOST_RESULTS);
    if (event.key === "Escape") close();
    if (event.key === "Enter" && shown) choose(found[active]);
    if (!step || !shown) return;
    event.preventDefault();
    active = (active + step + shown) % shown;
    show();
  });
  input.addEventListener("blur", close);
  // Without this the press would blur the field, and close the list before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
}
