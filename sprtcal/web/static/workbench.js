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
  // After Back the field may still name its file, and choosing that again would be no change.
  input.addEventListener("click", () => (input.value = ""));
  addEventListener("pageshow", () => (input.value = ""));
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

// Dragging across a log's plot fills in From and To. The shaded window gives the scale.
for (const svg of all("[data-window] svg")) {
  const [form, shade] = [svg.closest("form"), svg.querySelector("rect")];
  const { from, to } = form.elements;
  const [left, width] = [shade.x.baseVal.value, shade.width.baseVal.value];
  const zone = from.defaultValue.match(/[-+]\d\d:\d\d$/)?.[0] ?? "";
  const moment = (text) => Date.parse(text.replace(" ", "T") + (zone ? "" : "Z"));
  const perPoint = (moment(to.defaultValue) - moment(from.defaultValue)) / width;
  const clock = Date.parse(`${from.defaultValue.slice(0, 19).replace(" ", "T")}Z`);
  const time = (x) => new Date(clock + (x - left) * perPoint).toISOString().slice(0, 19);
  const place = ({ x, y }) => new DOMPoint(x, y).matrixTransform(svg.getScreenCTM().inverse()).x;
  let start = 0;
  svg.addEventListener("pointerdown", (event) => {
    start = place(event);
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener("pointermove", (event) => {
    const ends = [start, place(event)].sort((a, b) => a - b);
    if (!svg.hasPointerCapture(event.pointerId) || !width || ends[1] - ends[0] < 2) return;
    shade.setAttribute("x", ends[0]);
    shade.setAttribute("width", ends[1] - ends[0]);
    [from.value, to.value] = ends.map((x) => time(x).replace("T", " ") + zone);
  });
}

// A marked cell may lie beyond the edge of a narrow screen.
for (const mark of all(".cells").map((table) => table.querySelector("mark")).filter(Boolean)) {
  const frame = mark.closest(".scroll");
  const beyond = () => mark.getBoundingClientRect().right + 24 - frame.getBoundingClientRect().right;
  document.fonts.ready.then(() => (frame.scrollLeft += Math.max(beyond(), 0)));
}

// What was typed outlasts a change of language, and a button that comes back to the same page.
// It is kept in this tab only. A passphrase is never kept.
const TYPED = "sprtcal-typed";
const isTick = (field) => ["checkbox", "radio"].includes(field.type);
// What was typed over one state of a file stays tied to that state. Once sent, the server keeps it.
const isVersion = (field) => "version" in field.dataset;
const stateOf = (field) => (isTick(field) ? field.checked : field.value);

// A field is known by its form and its name, and a tick also by its value, never by its row.
// `data-of` tells apart the forms that one page shows for different things.
function namedFields() {
  const counts = new Map();
  const numbered = (name) => `${name} ${counts.set(name, (counts.get(name) ?? 0) + 1).get(name)}`;
  return all("main form").flatMap((form) => {
    const address = new URL(form.getAttribute("action") ?? "", location.href).pathname;
    const own = numbered(`${form.getAttribute("method")} ${address} ${form.dataset.of ?? ""}`);
    return [...form.querySelectorAll("input[name], select[name], textarea[name]")]
      .filter((field) => isVersion(field) || !["password", "hidden", "file"].includes(field.type))
      .map((field) => [numbered(`${own} ${field.name} ${isTick(field) ? field.value : ""}`), field]);
  });
}

function isChanged(field) {
  if (isTick(field)) return field.checked !== field.defaultChecked;
  if (!field.options) return field.value !== field.defaultValue;
  return field.selectedIndex !== Math.max([...field.options].findIndex((o) => o.defaultSelected), 0);
}

function typedFields(sent) {
  const refused = document.querySelector("[role=alert]"); // its fields hold what was sent before
  return namedFields()
    .filter(([, field]) => refused || isVersion(field) || isChanged(field))
    .filter(([, field]) => field.form !== sent || ![...sent.elements].some(isVersion))
    .filter(([, field]) => field.form !== sent || sent.getAttribute("method") === "post");
}

function keep(key, fields, sent) {
  const states = fields.map(([name, field]) => [name, { state: stateOf(field), sent: field.form === sent }]);
  sessionStorage.setItem(key, JSON.stringify({ path: location.pathname, fields: Object.fromEntries(states) }));
}

let lastSent = null;
const keepTyped = (sent) => keep(TYPED, typedFields((lastSent = sent)), sent);

// Firefox forgets the forms of a page that may not be cached, so they are also kept for Back.
// A form that only asks, such as a calculator, comes back as it was answered.
const LEFT = `${TYPED} ${location.href}`;
const isPosted = ([, field]) => field.form.getAttribute("method") === "post";
addEventListener("pagehide", () => keep(LEFT, typedFields(lastSent).filter(isPosted), null));

function restoreTyped() {
  const wentBack = performance.getEntriesByType("navigation")[0]?.type === "back_forward";
  const kept = JSON.parse(sessionStorage.getItem(wentBack ? LEFT : TYPED));
  sessionStorage.removeItem(TYPED);
  if (kept?.path !== location.pathname) return;
  // A form that did its work starts afresh.
  const failed = !document.querySelector("[role=status] .good") &&
    document.querySelector("[role=alert], [role=status] .notice");
  for (const [name, field] of namedFields()) {
    const typed = kept.fields[name];
    if (!typed || (typed.sent && !failed) || typed.state === stateOf(field)) continue;
    field[isTick(field) ? "checked" : "value"] = typed.state;
    field.closest("details")?.setAttribute("open", "");
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
}

addEventListener("submit", (event) => keepTyped(event.target));
all("a.language").forEach((link) => link.addEventListener("click", () => keepTyped(null)));
addEventListener("DOMContentLoaded", restoreTyped);

// A calculator's answer shows only while its form holds what the server answered.
for (const form of all("[data-asks]")) {
  const fields = [...form.querySelectorAll(":is(input, select, textarea):not([data-aside], [type=hidden])")];
  const check = () => all("[data-answer]").forEach((a) => a.classList.toggle("stale", fields.some(isChanged)));
  form.addEventListener("input", check);
  addEventListener("pageshow", () => setTimeout(check));
}
