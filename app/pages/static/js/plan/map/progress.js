// Paints how far the day has come at the chosen time: what is served, and who is on the way.

import { colours, disc, line } from "../../shared/canvas.js";
import { upTo } from "./geometry.js";
import { demandRadius } from "./routes.js";

const MOST_TRAILS = 20;

export function paintProgress(pen, view, model, { time }) {
  const out = view.vehicles(model.vehicles, time);
  if (out.length <= MOST_TRAILS) for (const now of out) paintTrail(pen, view, now);
  const shown = view.demands(model.demands);
  const radius = demandRadius(view, shown.length);
  pen.globalAlpha = 1;
  for (const { at, journeys } of shown.filter(({ servedAt }) => servedAt <= time)) {
    const [x, y] = view.pixel(at);
    disc(pen, x, y, radius - 0.5, journeys[0].customerStop.trip.colour);
    disc(pen, x, y, radius * 0.55, colours.surface);
  }
}

/** The way that a freighter has come since it loaded. A truck's would cross the whole map. */
function paintTrail(pen, view, { stop, share }) {
  if (stop.kind !== "customer") return;
  const { stops, colour } = stop.trip;
  const behind = stops.slice(1, stops.indexOf(stop)).flatMap((passed) => view.drive(passed));
  pen.globalAlpha = 0.85;
  line(pen, [...behind, ...upTo(view.drive(stop), share)], colour, 2.6);
}
