// Fills a form's latitude and longitude from an address, or from coordinates pasted as one text.

import { byId, element } from "./shared/dom.js";

const form = document.forms.record;
const [box, results] = [byId("place-text"), byId("place-results")];
const [latitude, longitude] = ["lat", "lon"].map((axis) => form.elements[`location.${axis}`]);
let settled = "";

function take({ lat, lon }) {
  [latitude.value, longitude.value] = [lat, lon];
  latitude.dispatchEvent(new Event("change"));
}

/** Resolves to whether the place is certain. */
async function find() {
  settled = box.value;
  results.replaceChildren("Looking…");
  const failure = { note: "The service does not answer. Try again.", candidates: [] };
  const { place, note, candidates } = await fetch(`/places?${new URLSearchParams({ text: box.value })}`)
    .then((response) => response.json())
    .catch(() => failure);
  const offer = (each) => element("button", { type: "button", class: "small", click: () => take(each) }, each.label);
  results.replaceChildren(element("p", {}, note), ...candidates.map(offer));
  if (place) take(place);
  return Boolean(place);
}

byId("place-find").addEventListener("click", find);
box.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  find();
});

// Saving with a text that was never looked for must not keep the old place in silence.
form.addEventListener("submit", async (event) => {
  if (!box.value.trim() || box.value === settled || event.submitter?.name === "delete") return;
  event.preventDefault();
  event.stopPropagation();
  if (await find()) form.requestSubmit(event.submitter);
});
