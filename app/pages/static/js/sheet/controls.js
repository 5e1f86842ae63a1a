// The buttons of one stop.

import { element } from "../shared/dom.js";

const REASONS = ["Nobody there", "Closed", "Refused", "Address not found", "Damaged or missing", "Other"];

/** Draws a stop's mark into `slot`, and calls `change` with each new one. */
export function drawControls(slot, stop, timeZone, change) {
  const button = (label, click, style = null) => element("button", { type: "button", class: style, click }, label);
  const row = (...children) => element("div", { class: "row" }, children);
  const show = (...children) => slot.replaceChildren(element("div", { class: "marks" }, children));
  const note = element("input", { type: "text", maxlength: 500, value: stop.note ?? "" });
  const noteField = element("label", {}, "Note, if you like", note);
  const typed = () => note.value.replace(/[\p{Cc}\p{Cs}]/gu, " ").trim() || null;
  // A reason or a note follows the mark, which keeps the time of its first tap.
  const amend = (more) => change({ outcome: stop.outcome, reason: stop.reason, note: stop.note, at: stop.at, ...more });

  function showMark() {
    slot.dataset.busy = "";
    if (!stop.outcome) {
      const done = button(stop.word, () => change({ outcome: "done" }), "primary");
      return show(row(done, stop.can_fail && button("Failed", () => change({ outcome: "failed" }), "danger")));
    }
    const time = new Date(stop.at).toLocaleTimeString("en-GB", { timeZone, timeStyle: "short" });
    const words = stop.outcome === "done" ? `✓ ${stop.word} at ${time}` : `✕ Failed at ${time}`;
    const remarks = [stop.reason, stop.note, stop.waits && "not sent yet"].filter(Boolean);
    const verdict = element("p", { class: `verdict ${stop.outcome}` }, words, element("small", {}, remarks.join(" · ")));
    const undo = button("Undo", () => change({ outcome: null }));
    const lacksReason = stop.outcome === "failed" && !stop.reason;
    return show(row(verdict, row(stop.can_fail && button("Note", askForNote), undo)), lacksReason && reasons());
  }

  function reasons() {
    const choices = REASONS.map((reason) => button(reason, () => amend({ reason })));
    return element("div", { class: "reasons", role: "group", "aria-label": "Why it failed" }, element("p", {}, "Why?"), choices);
  }

  function askForNote() {
    slot.dataset.busy = "yes";
    const save = () => amend({ note: typed() });
    show(noteField, row(button("Save the note", save, "primary"), button("Back", showMark)));
    note.focus();
  }

  showMark();
}
