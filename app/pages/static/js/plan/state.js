// What the map, the timeline and the details share: the chosen subject and the time of day.

import { focusOn } from "./focus.js";

export class State extends EventTarget {
  subject = null;
  focus = null;
  /** The view in which the subject was chosen. That view stays still, and the others follow. */
  source = null;
  /** The subject under the pointer with its focus, as a preview while nothing is chosen. */
  pointed = null;

  constructor(time) {
    super();
    this.time = time;
  }

  choose(subject, source = null) {
    Object.assign(this, { subject, source, focus: subject ? focusOn(subject) : null, pointed: null });
    this.dispatchEvent(new Event("choice"));
    // A meeting is shown as it happens, with its vehicles side by side.
    if (subject?.kind === "meeting") this.setTime(subject.time);
  }

  pointAt(subject, pointer) {
    this.dispatchEvent(new CustomEvent("tip", { detail: { subject, pointer } }));
    if (this.subject || subject === (this.pointed?.subject ?? null)) return;
    this.pointed = subject && { subject, focus: focusOn(subject) };
    this.dispatchEvent(new Event("pointing"));
  }

  setTime(time) {
    this.time = time;
    this.dispatchEvent(new Event("time"));
  }
}
