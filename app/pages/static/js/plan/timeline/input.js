// Steering the timeline by pointer, wheel, keys and buttons.

import { byId } from "../../shared/dom.js";
import { isWorked, subjectAt } from "../model.js";
import { AXIS_HEIGHT } from "./timeline.js";

const ZOOM_STEP = 1.8;
const DRAG_THRESHOLD = 4;

export function steerTimeline(timeline, charts) {
  listenToPointer(timeline);
  listenToKeys(timeline);
  byId("zoom-in").addEventListener("click", () => timeline.zoom(ZOOM_STEP));
  byId("zoom-out").addEventListener("click", () => timeline.zoom(1 / ZOOM_STEP));
  byId("show-all").addEventListener("click", () => {
    timeline.narrow(false);
    timeline.scroller.focus();
  });
  for (const choice of document.getElementsByName("chart")) {
    choice.addEventListener("change", () => timeline.showChart(charts[choice.value]));
  }
}

function listenToPointer(timeline) {
  const { state } = timeline;
  const canvas = byId("timeline-canvas");
  const under = ({ offsetX, offsetY }) => {
    const frame = timeline.frame();
    const row = offsetY > AXIS_HEIGHT && frame.rowAt(offsetY);
    return row ? timeline.chart.subjectAt(frame, row, offsetX) : null;
  };
  const scrub = ({ offsetX }) => {
    const [from, to] = timeline.span;
    state.setTime(Math.max(from, Math.min(to, timeline.frame().timeAt(offsetX))));
  };
  let press = null;
  canvas.addEventListener("pointerdown", (event) => {
    press = { x: event.clientX, span: timeline.span, onAxis: event.offsetY <= AXIS_HEIGHT };
    canvas.setPointerCapture(event.pointerId);
    if (press.onAxis) scrub(event);
  });
  canvas.addEventListener("pointermove", (event) => {
    const subject = press ? null : under(event);
    canvas.classList.toggle("pointing", Boolean(subject));
    state.pointAt(subject, event);
    if (press?.onAxis) scrub(event);
    else if (press) drag(timeline, press, event.clientX);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (press && !press.onAxis && !press.dragged) state.choose(under(event), timeline);
  });
  canvas.addEventListener("lostpointercapture", () => (press = null));
  canvas.addEventListener("pointerleave", () => state.pointAt(null));
  canvas.addEventListener("wheel", (event) => wheel(timeline, event), { passive: false });
}

function drag(timeline, press, x) {
  press.dragged ||= Math.abs(x - press.x) > DRAG_THRESHOLD;
  const shift = (press.x - x) / timeline.frame().pace;
  if (press.dragged) timeline.setSpan(press.span[0] + shift, press.span[1] + shift);
}

function wheel(timeline, event) {
  const { timeAt, pace, span } = timeline.frame();
  if (event.ctrlKey || event.metaKey) {
    timeline.zoom(Math.exp(-event.deltaY / 200), timeAt(event.offsetX));
  } else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    timeline.setSpan(span[0] + event.deltaX / pace, span[1] + event.deltaX / pace);
  } else return;
  event.preventDefault();
}

/** Up and down choose a row; left and right walk through that row's stops. */
function listenToKeys(timeline) {
  const { state } = timeline;
  const step = (list, current, by) =>
    list[Math.max(0, Math.min(list.length - 1, list.indexOf(current) + by))];
  let [row, stop] = [null, null];
  const moveRow = (by) => {
    row = step(timeline.chart.rows, row, by);
    if (!row) return;
    stop = null;
    state.choose(row, timeline);
    timeline.revealRow(row);
  };
  const moveStop = (by) => {
    if (!row) return moveRow(1);
    stop = step(row.stops.filter(isWorked).sort((a, b) => a.start - b.start), stop, by);
    if (!stop) return;
    state.choose(subjectAt(stop), timeline);
    state.setTime(stop.start);
  };
  const actions = {
    ArrowUp: () => moveRow(-1),
    ArrowDown: () => moveRow(1),
    ArrowLeft: () => moveStop(-1),
    ArrowRight: () => moveStop(1),
    "+": () => timeline.zoom(ZOOM_STEP),
    "-": () => timeline.zoom(1 / ZOOM_STEP),
  };
  timeline.scroller.addEventListener("keydown", (event) => {
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (timeline.rows.includes(state.subject)) row = state.subject;
    actions[event.key]();
  });
}
