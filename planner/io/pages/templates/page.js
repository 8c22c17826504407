"use strict";
// Users' text is only ever read from the page and written back as textContent.
const all = (selector) => [...document.querySelectorAll(selector)];
document.body.classList.add("scripted");

function pickDay(day) {
  for (const button of all(".picker button")) {
    button.setAttribute("aria-pressed", button.value === day);
  }
  for (const map of all(".day-map")) map.classList.toggle("away", map.dataset.day !== day);
}
for (const button of all(".picker button")) {
  button.addEventListener("click", () => pickDay(button.value));
}
all(".picker [aria-pressed=true]").forEach((button) => pickDay(button.value));

const plain = (text) => text.normalize("NFD").replace(/[\p{M}\s]/gu, "").toLowerCase();
document.getElementById("search")?.addEventListener("input", (event) => {
  const rows = all(".timetable tbody tr");
  const wanted = plain(event.target.value);
  const found = new Set(
    rows.map((row) => row.dataset.zone).filter((zone) => plain(zone).includes(wanted)),
  );
  for (const row of rows) row.classList.toggle("away", !found.has(row.dataset.zone));
  for (const shape of all(".day-map [data-zone]")) {
    shape.classList.toggle("dim", !found.has(shape.dataset.zone));
  }
  document.getElementById("found").textContent = `${found.size} of ${rows.length} zones`;
});

const tip = document.getElementById("tip");
function point(event) {
  const text = event.target.closest?.("[data-tip]")?.dataset.tip;
  tip.hidden = !text;
  if (text) {
    tip.textContent = text;
    tip.style.left = "0";
    const room = document.documentElement.clientWidth - tip.offsetWidth - 4;
    tip.style.left = `${Math.min(event.clientX + 12, room)}px`;
    tip.style.top = `${Math.max(4, event.clientY - tip.offsetHeight - 12)}px`;
  }
  const vehicle = event.target.closest?.("[data-vehicle]")?.dataset.vehicle;
  for (const track of all(".map [data-vehicle]")) {
    track.classList.toggle("dim", vehicle !== undefined && track.dataset.vehicle !== vehicle);
  }
}
addEventListener("pointermove", point);
addEventListener("pointerdown", point);
addEventListener("scroll", () => { tip.hidden = true; });
addEventListener("beforeprint", () => {
  for (const details of all(".notes, #routes details")) details.open = true;
});
