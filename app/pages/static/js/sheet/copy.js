// The phone's own copy of a sheet, for when there is no signal.
//
// It holds customers' details, which must be gone by a set time even if no sheet is ever opened
// again. Of all that a page can store, only a cookie expires by itself. So the copy is
// encrypted, and its key is a cookie.

const COPIES = "sheet-copies";
const address = location.origin + location.pathname + location.search;

/** Browsers allow all this only over HTTPS and on localhost. */
const isPossible = "serviceWorker" in navigator && "caches" in window;

/** Keep the files of this page, and have them served when the service is out of reach. */
export async function keepFiles() {
  if (!isPossible) return;
  await navigator.serviceWorker.register("/offline-sheet.js", { scope: location.pathname });
  if (document.readyState !== "complete") await new Promise((go) => addEventListener("load", go));
  const loaded = performance.getEntriesByType("resource").map(({ name }) => name);
  const files = new Set(loaded.filter((name) => name.startsWith(`${location.origin}/static/`)));
  await (await caches.open("sheet-files")).addAll(["/offline-sheet", ...files]);
  await navigator.serviceWorker.ready;
}

export async function saveCopy(html, marking) {
  const lifeMs = Date.parse(marking.keep_until) - Date.parse(marking.now);
  if (!isPossible) return;
  const copies = await caches.open(COPIES);
  if (lifeMs < 1000) return copies.delete(address);
  const secret = storedSecret(marking.day) ?? crypto.getRandomValues(new Uint8Array(32));
  const life = `max-age=${Math.floor(lifeMs / 1000)}`;
  document.cookie = `sheet-${marking.day}=${secret.join(".")}; ${life}; path=${location.pathname}; samesite=strict`;
  const iv = crypto.getRandomValues(new Uint8Array(12));
  const text = new TextEncoder().encode(JSON.stringify({ html, marking }));
  const sealed = await crypto.subtle.encrypt({ name: "AES-GCM", iv }, await keyOf(secret), text);
  const headers = { day: marking.day, iv: iv.join("."), until: Date.now() + lifeMs };
  return copies.put(address, new Response(sealed, { headers }));
}

/** The `html` and the `marking` that were last saved for this address, or null. */
export async function readCopy() {
  const copy = isPossible && (await caches.match(address, { cacheName: COPIES }));
  const secret = copy && storedSecret(copy.headers.get("day"));
  if (!secret) return null;
  const cipher = { name: "AES-GCM", iv: bytes(copy.headers.get("iv")) };
  const text = await crypto.subtle.decrypt(cipher, await keyOf(secret), await copy.arrayBuffer());
  return JSON.parse(new TextDecoder().decode(text));
}

/** Delete the copies whose time is up, and with `thisLink` also every copy of this link. */
export async function dropCopies({ thisLink = false } = {}) {
  if (!isPossible) return;
  const copies = await caches.open(COPIES);
  for (const request of await copies.keys()) {
    const until = Number((await copies.match(request))?.headers.get("until"));
    const isOwn = new URL(request.url).pathname === location.pathname;
    if (until <= Date.now() || (thisLink && isOwn)) await copies.delete(request);
  }
}

const bytes = (text) => Uint8Array.from(text.split("."), Number);

const keyOf = (secret) => crypto.subtle.importKey("raw", secret, "AES-GCM", false, ["encrypt", "decrypt"]);

function storedSecret(day) {
  const found = document.cookie.match(new RegExp(`(?:^|; )sheet-${day}=([\\d.]+)`));
  return found && bytes(found[1]);
}
