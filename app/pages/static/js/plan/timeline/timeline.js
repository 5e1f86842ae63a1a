// The timeline's frame: a time axis over scrolling rows. A chart says what the rows hold.
// Only the rows in view are painted, on one canvas, however large the fleet is.

import { blank, colours, line, write } from "../../shared/canvas.js";
import { byId, oncePerFrame } from "../../shared/dom.js";

export const AXIS_HEIGHT = 26;
const TICK_STEPS_S = [60, 300, 600, 900, 1800, 3600, 7200, 14400, 43200, 86400];
const SHORTEST_SPAN_S = 600;

export class Timeline {
  constructor(model, state, chart) {
    Object.assign(this, { model, state, chart, span: model.span, narrowed: false });
    this.scroller = byId("timeline");
    this.repaint = oncePerFrame(() => this.paint());
    this.scroller.addEventListener("scroll", this.repaint);
    new ResizeObserver(() => this.layOut()).observe(this.scroller);
    state.addEventListener("choice", () => this.follow());
    state.addEventListener("pointing", this.repaint);
    state.addEventListener("time", () => this.followTime());
    this.layOut();
  }

  showChart(chart) {
    Object.assign(this, { chart, narrowed: false });
    this.layOut();
  }

  narrow(narrowed) {
    this.narrowed = narrowed;
    this.layOut();
  }

  layOut() {
    const { chart, state, scroller } = this;
    this.rows = chart.rows.filter((row) => !this.narrowed || chart.isLit(row, state.focus));
    const [least, most] = chart.rowHeights;
    const share = Math.floor((scroller.clientHeight - AXIS_HEIGHT - 4) / this.rows.length);
    this.rowHeight = Math.max(least, Math.min(most, share));
    byId("timeline-rows").style.height = `${AXIS_HEIGHT + this.rows.length * this.rowHeight}px`;
    byId("show-all").hidden = !this.narrowed;
    byId("show-all").textContent = `Show all ${chart.rows.length}`;
    this.repaint();
  }

  /** Where the rows don't all fit, those of a subject chosen elsewhere are brought together. */
  follow() {
    const { chart, state, scroller } = this;
    const overflows = chart.rows.length * chart.rowHeights[0] > scroller.clientHeight - AXIS_HEIGHT;
    const anyLit = state.focus && chart.rows.some((row) => chart.isLit(row, state.focus));
    this.narrow(Boolean(anyLit) && overflows && (state.source !== this || this.narrowed));
    if (anyLit && state.source !== this) this.revealTimes([...state.focus.stops]);
  }

  revealTimes(stops) {
    const [from, to] = this.span;
    if (stops.some(({ start }) => start < from || start > to)) this.setSpan(...this.model.span);
  }

  revealRow(row) {
    const top = this.rows.indexOf(row) * this.rowHeight;
    const least = top + this.rowHeight + AXIS_HEIGHT - this.scroller.clientHeight;
    this.scroller.scrollTop = Math.max(least, Math.min(top, this.scroller.scrollTop));
  }

  setSpan(from, to) {
    const [first, last] = this.model.span;
    const length = Math.min(last - first, to - from);
    const start = Math.max(first, Math.min(last - length, from));
    this.span = [start, start + length];
    this.repaint();
  }

  zoom(factor, about = this.pivot()) {
    const [from, to] = this.span;
    const scale = Math.max(1 / factor, SHORTEST_SPAN_S / (to - from));
    this.setSpan(about - (about - from) * scale, about + (to - about) * scale);
  }

  /** The buttons zoom towards what is chosen, or else towards the time of day. */
  pivot() {
    const { subject, time } = this.state;
    const moment = (subject?.stop ?? subject?.journeys?.[0]?.siteStop)?.start ?? time;
    const [from, to] = this.span;
    return from <= moment && moment <= to ? moment : (from + to) / 2;
  }

  frame() {
    const { clientWidth: width, clientHeight: height, scrollTop } = this.scroller;
    const { rows, rowHeight, span } = this;
    const left = this.chart.labelWidth(width);
    const pace = (width - left - 20) / (span[1] - span[0]);
    const first = Math.max(0, Math.floor(scrollTop / rowHeight));
    const numbers = new Map(rows.map((row, number) => [row, number]));
    return {
      ...{ width, height, left, rowHeight, pace, span },
      rows: rows.slice(first, first + Math.ceil(height / rowHeight) + 1),
      x: (time) => left + (time - span[0]) * pace,
      top: (row) => AXIS_HEIGHT + numbers.get(row) * rowHeight - scrollTop,
      timeAt: (x) => span[0] + (x - left) / pace,
      rowAt: (y) => rows[Math.floor((y - AXIS_HEIGHT + scrollTop) / rowHeight)],
    };
  }

  paint() {
    const frame = this.frame();
    const { width, height, left } = frame;
    const pen = blank(byId("timeline-canvas"), width, height);
    this.paintPointed(pen, frame);
    this.paintAxis(pen, frame);
    clipped(pen, [left, AXIS_HEIGHT, width, height], () => {
      this.chart.paintRows(pen, frame, this.state);
    });
    clipped(pen, [0, AXIS_HEIGHT, width, height], () => {
      for (const row of frame.rows) this.chart.paintLabel(pen, frame, row, this.state);
    });
    this.placeCursor(frame);
  }

  paintPointed(pen, { rows, top, width, rowHeight }) {
    const { pointed } = this.state;
    pen.fillStyle = colours["accent-wash"];
    for (const row of rows.filter((each) => pointed && this.chart.isLit(each, pointed.focus))) {
      pen.fillRect(0, top(row), width, rowHeight);
    }
    pen.clearRect(0, 0, width, AXIS_HEIGHT);
  }

  paintAxis(pen, { span, pace, x, width, height }) {
    const step = TICK_STEPS_S.find((seconds) => seconds * pace >= 52) ?? span[1] - span[0];
    for (let time = Math.ceil(span[0] / step) * step; time <= span[1]; time += step) {
      const at = Math.round(x(time)) + 0.5;
      line(pen, [[at, AXIS_HEIGHT - 4], [at, height]], colours.wash);
      write(pen, this.model.clock(time), at, 13, { colour: colours.muted, align: "center" });
    }
    line(pen, [[0, AXIS_HEIGHT - 0.5], [width, AXIS_HEIGHT - 0.5]], colours.line);
  }

  followTime() {
    const [from, to] = this.span;
    const { time } = this.state;
    if (time < from || time > to) this.setSpan(time - (to - from) * 0.1, time + (to - from) * 0.9);
    this.placeCursor(this.frame());
  }

  placeCursor({ x, span }) {
    const { time } = this.state;
    byId("timeline-cursor").hidden = time < span[0] || time > span[1];
    byId("timeline-cursor").style.translate = `${x(time)}px`;
  }
}

function clipped(pen, area, paint) {
  pen.save();
  pen.beginPath();
  pen.rect(...area);
  pen.clip();
  paint();
  pen.restore();
}
