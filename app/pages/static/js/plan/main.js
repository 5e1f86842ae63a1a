// The plan view: builds the model, and joins the map, the timeline and the details to one state.

import { byId, element, embedded } from "../shared/dom.js";
import { bayChart } from "./timeline/bay-chart.js";
import { startDetails } from "./details.js";
import { startFleet } from "./fleet.js";
import { PlanMap } from "./map/map.js";
import { buildModel } from "./model.js";
import { addressOf } from "./parts.js";
import { pinControls, restorePins } from "./pins.js";
import { startPlayer } from "./player.js";
import { startSearch } from "./search.js";
import { State } from "./state.js";
import { steerTimeline } from "./timeline/input.js";
import { Timeline } from "./timeline/timeline.js";
import { startTip } from "./tip.js";
import { vehicleChart } from "./timeline/vehicle-chart.js";

const setting = embedded("plan-setting");
const data = { ...(byId("plan-data") ? embedded("plan-data") : await fetchDrawing()), ...setting };
const model = buildModel(data);
const state = new State(model.span[0]);
const charts = { vehicles: vehicleChart(model), bays: bayChart(model) };

new PlanMap(model, state, data);
steerTimeline(new Timeline(model, state, charts.vehicles), charts);
startPlayer(model, state);
startSearch(model, state);
startDetails(model, state, actionsFor);
startFleet(model);
startTip(model, state);
if (data.pins) restorePins(data.pins, model);
keepChoiceInAddress();
listenForShortcuts();
requestAnimationFrame(() => byId("main").setAttribute("aria-busy", "false"));

/** A large plan's drawing is not in the page, since a browser reads it far faster by itself. */
async function fetchDrawing() {
  const notice = element("p", { class: "notice map-note", role: "status" }, "Loading the plan…");
  byId("map").after(notice);
  try {
    const drawing = await (await fetch(setting.drawing)).json();
    notice.remove();
    return drawing;
  } catch (error) {
    notice.textContent = "The plan did not load. Reload the page to try again.";
    throw error;
  }
}

/** A report has no server, so it has neither pins nor sheets. */
function actionsFor(subject) {
  if (!data.sheets) return null;
  const kind = subject.trips ? "vehicle" : subject.kind;
  const href = `${data.sheets}?${new URLSearchParams({ [kind]: subject.id })}`;
  const sheet = ["vehicle", "satellite"].includes(kind) && element("a", { href }, "Open its sheet");
  return element("div", { class: "subject-actions" }, pinControls(subject, model), sheet);
}

/** Links choose a subject through the address, so a view can be shared and Back retraces it. */
function keepChoiceInAddress() {
  const read = () => {
    const [[kind, id] = []] = new URLSearchParams(location.hash.slice(1));
    state.choose(model.find(kind, id) ?? null);
  };
  addEventListener("hashchange", read);
  read();
  state.addEventListener("choice", () => {
    history.replaceState(null, "", state.subject ? addressOf(state.subject) : "#");
  });
}

function listenForShortcuts() {
  addEventListener("keydown", (event) => {
    if (event.target.closest("dialog")) return;
    if (event.key === "Escape") state.choose(null);
    if (event.target.closest("input[type=search], select")) return;
    if (event.key === "/") byId("search").select();
    else if (event.key === " " && !event.target.closest("button, input, summary")) byId("play").click();
    else return;
    event.preventDefault();
  });
}
