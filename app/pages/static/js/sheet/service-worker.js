// Opens a sheet when the service cannot be reached. `copy.js` fills the caches that it reads.

const PATIENCE_MS = 5000;

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));

addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET") return;
  if (request.mode === "navigate") event.respondWith(sheet(request));
  else if (new URL(request.url).pathname.startsWith("/static/")) event.respondWith(file(request));
});

async function sheet(request) {
  const response = await fetchOr(request, "/offline-sheet");
  // A link that is withdrawn takes the phone's copy with it.
  if (response.status === 404) {
    await (await caches.open("sheet-copies")).delete(request.url);
  }
  return response;
}

const file = (request) => fetchOr(request, request.url);

/** The service's answer, or a kept file if that fails or is slow. A weak signal is common. */
async function fetchOr(request, address) {
  const fresh = fetch(request);
  const kept = await caches.match(address, { cacheName: "sheet-files", ignoreVary: true });
  if (!kept) return fresh;
  const sound = fresh.then((response) => (response.status < 500 ? response : kept), () => kept);
  return Promise.race([sound, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept))]);
}
