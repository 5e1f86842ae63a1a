// Shows the result of each correction at once, and comes back to the same place on the page.

const form = document.forms.preview;
const list = form.querySelector(".meanings");
const place = JSON.parse(sessionStorage.getItem("columns"));
sessionStorage.removeItem("columns");

if (place) {
  list.scrollTop = place.list;
  scrollTo(0, place.page);
  document.getElementById(place.id)?.focus({ preventScroll: true });
} else {
  const doubtful = list.querySelector(".doubtful");
  if (doubtful) list.scrollTop = doubtful.offsetTop - list.clientHeight / 3;
}

// The arrow keys change a closed list at each press, so a choice by keyboard waits for Enter or Tab.
let isBrowsing = false;
let waiting = null;

function resend(control) {
  sessionStorage.setItem("columns", JSON.stringify({ id: control.id, list: list.scrollTop, page: scrollY }));
  form.requestSubmit();
}

list.addEventListener("pointerdown", () => (isBrowsing = false));
list.addEventListener("keydown", ({ key }) => {
  isBrowsing = key !== "Enter" && key !== "Tab";
  if (!isBrowsing && waiting) resend(waiting);
});
form.addEventListener("change", ({ target }) => {
  if (!("resends" in target.dataset)) return;
  if (isBrowsing && target.tagName === "SELECT") waiting = target;
  else resend(target);
});
