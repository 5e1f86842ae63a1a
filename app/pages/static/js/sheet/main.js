// A sheet on a phone: shows its marks, takes new ones, and sends them whenever there is a signal.

import { byId, element, embedded } from "../shared/dom.js";
import { drawControls } from "./controls.js";
import { dropCopies, keepFiles, readCopy, saveCopy } from "./copy.js";
import { enqueue, forget, now, sendBatch, setClock, store, stored, waiting } from "./outbox.js";

const RETRY_MS = 10_000;
const REFRESH_MS = 60_000;

const main = byId("main");
const banner = element("p", { class: "notice warn sending", role: "status", hidden: true });
const drawn = new WeakMap();
const sending = { isBusy: false, lastAt: Date.now(), trouble: "", refusals: [] };
const isCopy = Boolean(byId("no-copy"));

// The phone's storage can be slow to open, and a page from the service need not wait for it.
const tidied = dropCopies().catch(console.warn);
const sheet = isCopy ? await openCopy() : openPage();
document.body.append(banner);
keepTicks();
draw();
if (isCopy || waiting(sheet.marking).length) send();
addEventListener("online", send);
addEventListener("storage", draw);
document.addEventListener("visibilitychange", () => document.hidden || send());
const detailsEnd = Date.parse(sheet.marking?.keep_until);
const hasDetails = Date.parse(sheet.marking?.now) < detailsEnd;
setInterval(() => {
  // A page that was left open must lose the customers' details too.
  if (hasDetails && detailsEnd < now()) location.reload();
  const isDue = !document.hidden && Date.now() - sending.lastAt > REFRESH_MS;
  if (isDue || waiting(sheet.marking).length) send();
}, RETRY_MS);

function openPage() {
  if (!byId("marking")) return { marking: null };
  const page = { html: main.innerHTML, marking: embedded("marking") };
  setClock(page.marking.now);
  tidied
    .then(() => Promise.all([saveCopy(page.html, page.marking), keepFiles()]))
    .then(() => document.body.toggleAttribute("data-kept", true))
    .catch(console.warn);
  return page;
}

async function openCopy() {
  await tidied;
  const copy = await readCopy().catch(console.warn);
  sending.trouble = "No signal.";
  if (copy) main.innerHTML = copy.html;
  else byId("no-copy").hidden = false;
  return copy ?? { marking: null };
}

/** The ticks of a loading list only help the rider to count, so they stay on the phone. */
function keepTicks() {
  const { marking } = sheet;
  if (!marking) return;
  const name = `ticks ${location.pathname}`;
  const boxes = [...main.querySelectorAll(".batch input")];
  const labelOf = (box) => `${marking.day} ${box.closest("label").textContent.trim()}`;
  const ticked = new Set(stored(name, []));
  for (const box of boxes) {
    box.checked = ticked.has(labelOf(box));
    box.addEventListener("change", () => store(name, boxes.filter((each) => each.checked).map(labelOf)));
  }
}

function draw() {
  const { marking } = sheet;
  const unsent = waiting(marking);
  for (const slot of marking ? main.querySelectorAll("[data-stop]") : []) {
    const known = marking.stops[slot.dataset.stop];
    if (!known) continue;
    const last = unsent.findLast(({ day, key }) => day === marking.day && key === known.key);
    const stop = { ...known, ...last?.tap, waits: Boolean(last && sending.trouble) };
    // Drawing again would take a half-written note from under the rider's fingers.
    if (slot.dataset.busy || drawn.get(slot) === JSON.stringify(stop)) continue;
    drawn.set(slot, JSON.stringify(stop));
    drawControls(slot, stop, marking.timezone, (change) => mark(slot, stop, change));
  }
  const stops = new Set(unsent.map(({ day, key }) => `${day} ${key}`)).size;
  const count = stops === 1 ? "1 mark waits" : `${stops} marks wait`;
  const waits = sending.trouble && unsent.length ? `${count} on this phone.` : "";
  banner.textContent = [sending.trouble, waits, ...sending.refusals].filter(Boolean).join(" ");
  banner.hidden = !banner.textContent;
}

function mark(slot, stop, change) {
  const { marking } = sheet;
  const made = new Date(Math.max(now(), (Date.parse(stop.made) || 0) + 1)).toISOString();
  const where = { version: marking.version, stop: Number(slot.dataset.stop) };
  const usual = { reason: null, note: null, at: new Date(now()).toISOString() };
  enqueue(marking, stop.key, { ...where, ...usual, ...change, made });
  slot.dataset.busy = "";
  sending.refusals = [];
  draw();
  send();
}

async function send() {
  if (sending.isBusy) return;
  Object.assign(sending, { isBusy: true, lastAt: Date.now() });
  try {
    if (sheet.marking || waiting(null).length) {
      while ((await exchange()) && waiting(sheet.marking).length);
    }
  } catch {
    sending.trouble = "No signal.";
  }
  sending.isBusy = false;
  draw();
  if (sheet.isOutdated && !sending.trouble && !main.querySelector("[data-busy=yes]")) location.reload();
}

/** Send one batch, and take in the answer. Returns whether to go on. */
async function exchange() {
  const { batch, status, receipt } = await sendBatch(sheet.marking);
  if (status === 404) {
    await dropCopies({ thisLink: true });
    sending.trouble = "This link no longer works. Ask the dispatcher for a new one.";
    return false;
  }
  // Only these two say that the same taps would be refused again.
  if (!receipt && status !== 409 && status !== 422) throw new Error(`The service answered ${status}.`);
  const causes = receipt ? Object.values(receipt.refused) : batch.map(() => "Tell the dispatcher.");
  sending.refusals.push(...new Set(causes.map((cause) => `A mark was not stored. ${cause}`)));
  if (receipt) await takeIn(receipt.marking);
  forget(batch);
  sending.trouble = "";
  return true;
}

async function takeIn(marking) {
  setClock(marking.now);
  if (marking.day !== sheet.marking?.day) return;
  sheet.isOutdated = marking.version !== sheet.marking.version;
  if (sheet.isOutdated) {
    // The page still shows the old plan's stops, so they take their marks by key.
    const byKey = new Map(Object.values(marking.stops).map((stop) => [stop.key, stop]));
    const stops = Object.entries(sheet.marking.stops).map(([at, stop]) => [at, byKey.get(stop.key) ?? stop]);
    sheet.marking = { ...sheet.marking, now: marking.now, stops: Object.fromEntries(stops) };
  } else sheet.marking = marking;
  await saveCopy(sheet.html, sheet.marking).catch(console.warn);
}
