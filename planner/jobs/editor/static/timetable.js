// The timetable has a row for each zone, and a column for each weekday.

import { byId, element } from "./dom.js";
import { atOtherTime, newWindow, onOtherDay } from "./moves.js";
import { hours, named, turn } from "./wording.js";

export const swatch = (plan, window) => plan.swatches[hours(window)] ?? ["#566370", "#fff"];

export class Timetable {
  constructor(plan, edits, choice) {
    Object.assign(this, { plan, edits, choice, rows: new Map() });
    this.caps = new Map(plan.caps.map((cap) => [JSON.stringify([cap.zone, cap.day, cap.start]), cap.orders]));
    for (const zone of plan.zones)
      this.rows.set(zone.name, { zone, row: element("tr", { data: { zone: zone.name } }) });
    byId("timetable").tBodies[0].append(...[...this.rows.values()].map((each) => each.row));
    byId("find").oninput = () => this.filter();
    byId("find").onkeydown = (event) => {
      const first = [...this.rows.values()].find((each) => !each.row.hidden);
      if (event.key !== "Enter" || !first) return;
      event.preventDefault();
      choice.choose(first.zone.name, undefined, true);
    };
  }

  filter() {
    const text = byId("find").value.trim().toLowerCase();
    for (const [name, { row }] of this.rows) row.hidden = !name.toLowerCase().includes(text);
  }

  /** Only the rows that have changed are drawn again, which keeps a large town quick. */
  draw() {
    for (const [name, entry] of this.rows) {
      const own = this.edits.zones.get(name);
      const chosen = name === this.choice.zone;
      entry.row.classList.toggle("locked", this.edits.draft.locked.includes(name));
      if (entry.own !== own || entry.chosen !== chosen) this.drawRow(Object.assign(entry, { own, chosen }));
      if (!(chosen || entry.picked)) continue;
      entry.picked = chosen;
      for (const chip of entry.row.querySelectorAll(".window")) {
        chip.classList.toggle("picked", chosen && chip.window === this.choice.window);
      }
    }
  }

  drawRow({ zone, row, own, chosen }) {
    const focused = row.contains(document.activeElement);
    const name = element("button", { className: "name", title: zone.name }, zone.name);
    name.onclick = () => this.choice.choose(zone.name, undefined, true);
    const cells = this.plan.weekdays.map((day) => {
      const chips = own.filter((window) => window.day === day).map((window) => this.chip(zone, window));
      return element("td", { data: { day } }, ...chips, chosen && this.adder(zone, own, day));
    });
    row.replaceChildren(element("th", { scope: "row" }, name), ...cells);
    row.classList.toggle("chosen", chosen);
    row.classList.toggle("changed", this.edits.differs(zone.name));
    if (focused) name.focus();
  }

  chip(zone, window) {
    const [background, color] = swatch(this.plan, window);
    const cap = this.caps.get(JSON.stringify([zone.name, window.day, window.start]));
    const notes = [turn(window), cap === undefined ? "" : `cap ${cap}`].filter(Boolean);
    const chip = element(
      "button",
      {
        className: "chip window",
        window,
        style: { background, color },
        "aria-label": `${zone.name}, ${named(window)}`,
      },
      hours(window),
      ...notes.map((note) => element("small", {}, note)),
    );
    chip.onclick = () => this.choice.choose(zone.name, window, true);
    chip.onkeydown = (event) => {
      const moved = {
        ArrowLeft: () => onOtherDay(this.plan, window, -1),
        ArrowRight: () => onOtherDay(this.plan, window, 1),
        ArrowUp: () => atOtherTime(zone, window, -1),
        ArrowDown: () => atOtherTime(zone, window, 1),
        Delete: () => null,
        Backspace: () => null,
      }[event.key];
      if (!moved) return;
      event.preventDefault();
      if (moved() !== undefined) this.choice.move(zone.name, window, moved());
    };
    return chip;
  }

  adder(zone, own, day) {
    const onclick = () => this.choice.move(zone.name, null, newWindow(zone, own, day));
    return element("button", { className: "chip add", onclick, "aria-label": `Add a window on ${day}` }, "+");
  }

  reveal(focus) {
    const row = this.rows.get(this.choice.zone)?.row;
    if (row?.hidden) {
      byId("find").value = "";
      this.filter();
    }
    row?.scrollIntoView({ block: "nearest" });
    if (focus) (row?.querySelector(".picked") ?? row?.querySelector(".name"))?.focus();
  }

  markBroken(faults) {
    for (const [name, { row }] of this.rows) row.classList.toggle("broken", Object.hasOwn(faults, name));
  }
}
