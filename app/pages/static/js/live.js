// Keeps the element with `data-live` up to date. When that attribute's value changes, the buttons
// around it are out of date too, and the whole page is loaded again.

import { element } from "./shared/dom.js";

const region = document.querySelector("[data-live]");
const INTERVAL_MS = 1000 * (region?.dataset.everyS ?? 1);
const warning = element("p", { class: "notice warn" }, "The service does not answer. Trying again…");

async function refresh() {
  const response = await fetch(location.href);
  if (response.status >= 500) throw new Error(response.statusText);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = page.querySelector("[data-live]");
  warning.remove();
  if (fresh?.dataset.live !== region.dataset.live) location.reload();
  else if (fresh.innerHTML !== region.innerHTML && !region.contains(document.activeElement)) {
    region.replaceChildren(...fresh.childNodes);
  }
}

async function poll() {
  if (!document.hidden) await refresh().catch(() => region.before(warning));
  setTimeout(poll, INTERVAL_MS);
}

if (region) setTimeout(poll, INTERVAL_MS);
