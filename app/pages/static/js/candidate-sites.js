// Keeps the table of new sites and their markers on the map equal, whichever of them is changed.

import { byId, element } from "./shared/dom.js";
import { icon, maps } from "./small-map.js";

const [map] = maps;
const table = byId("sites");

if (table) {
  for (const row of table.rows) follow(row);
  map.on("click", ({ latlng }) => add(latlng));
  byId("add-site").addEventListener("click", () => add(map.getCenter()).querySelector("input").focus());
}

function add(position) {
  const row = byId("site-row").content.firstElementChild.cloneNode(true);
  const taken = new Set([...table.querySelectorAll('[name="site.id"]')].map((field) => field.value));
  let number = 1;
  while (taken.has(`Site ${number}`)) number += 1;
  row.querySelector("input").value = `Site ${number}`;
  table.append(row);
  follow(row)(position);
  return row;
}

/** Gives a row its marker. Returns a function that moves them both. */
function follow(row) {
  const [name, , north, east] = row.querySelectorAll("input");
  const marker = L.marker([0, 0], { icon: icon("candidate"), draggable: true, keyboard: false });
  marker.bindTooltip("", { permanent: true, direction: "bottom", offset: [0, 3], className: "name" });
  const showTyped = () => {
    const point = [north, east].map((field) => Number.parseFloat(field.value.replace(",", ".")));
    if (!point.every(Number.isFinite)) return marker.remove();
    marker.setLatLng(point).setTooltipContent(element("span", {}, name.value)).addTo(map);
  };
  const moveTo = (position) => {
    const { lat, lng } = map.wrapLatLng(position);
    [north.value, east.value] = [lat, lng].map((at) => at.toFixed(table.dataset.decimals));
    showTyped();
  };
  marker.on("dragend", () => moveTo(marker.getLatLng()));
  row.addEventListener("change", showTyped);
  row.querySelector("button").addEventListener("click", () => {
    marker.remove();
    row.remove();
  });
  showTyped();
  return moveTo;
}
