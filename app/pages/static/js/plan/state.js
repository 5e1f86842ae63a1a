// What the map, the timeline and the details share: the chosen subject and the time of day.

import { focusOn } from "./focus.js";

export class State extends EventTarget {
  subject = null;
  focus = null;
  /** The view in which the subject was chosen. That view stays still, and the others follow. */
  source = null;

  constructor(time) {
    super();
    this.time = time;
  }

  choose(subject, source = null) {
    Object.assign(this, { subject, source, focus: subject ? focusOn(subject) : null });
    this.dispatchEvent(new Event("choice"));
  }

  setTime(time) {
    this.time = time;
    this.dispatchEvent(new Event("time"));
  }
}
