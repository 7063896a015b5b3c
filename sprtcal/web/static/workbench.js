// Conveniences only: every page works without them.
"use strict";

const all = (selector) => [...document.querySelectorAll(selector)];

// A form shows that it was sent. The server sees to it that a second click does nothing more.
for (const form of all("form[method=post]")) {
  form.addEventListener("submit", () => form.setAttribute("aria-busy", "true"));
}
addEventListener("pageshow", () => all("[aria-busy]").forEach((f) => f.removeAttribute("aria-busy")));

// Files may be dropped anywhere on a page that has a drop zone.
for (const zone of all(".drop")) {
  const input = zone.querySelector("[type=file]");
  input.addEventListener("change", () => input.files.length && zone.requestSubmit());
  addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  addEventListener("dragleave", (event) => event.relatedTarget || zone.classList.remove("over"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("change"));
  });
}

// What is issued is the draft that is shown, so a changed choice must be previewed first.
for (const choices of all("[data-choices]")) {
  choices.addEventListener("input", () => {
    all("[data-issues] button").forEach((button) => (button.disabled = true));
    all("[data-stale]").forEach((note) => (note.hidden = false));
  });
}

for (const master of all("[data-ticks]")) {
  master.hidden = false;
  master.addEventListener("change", () => {
    all(`[name=${master.dataset.ticks}]`).forEach((box) => (box.checked = master.checked));
  });
}

for (const button of all("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => print());
}
