// What buttons and forms do on every page, as their `data-` attributes ask.

const clicks = {
  back: () => history.back(),
  print: () => print(),
  opens: (button) => document.getElementById(button.dataset.opens).showModal(),
  closes: (button) => button.closest("dialog").close(),
  async copy(button) {
    const field = button.previousElementSibling;
    field.select();
    // Browsers offer the clipboard only over HTTPS and on localhost.
    const copied = await navigator.clipboard?.writeText(field.value).then(() => true, () => false);
    button.textContent = copied ? "Copied" : "Press Ctrl+C";
  },
};

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  for (const name of Object.keys(button?.dataset ?? {})) clicks[name]?.(button);
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  const question = event.submitter?.dataset.confirm ?? form.dataset.confirm;
  // A second click must not start a second run.
  if (form.ariaBusy || (question && !confirm(question))) event.preventDefault();
  else if (form.method === "post") form.ariaBusy = "true";
});

addEventListener("pageshow", () => {
  for (const form of document.forms) form.ariaBusy = null;
});

// A new network is most likely in the time zone of whoever sets it up.
for (const field of document.getElementsByName("timezone")) {
  field.value ||= Intl.DateTimeFormat().resolvedOptions().timeZone;
}

for (const zone of document.querySelectorAll(".drop")) {
  const input = zone.querySelector("input");
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("change"));
  });
  if ("sends" in input.dataset) input.addEventListener("change", () => input.form.requestSubmit());
}
