// The chosen zone's panel has its lock, the chosen window's fields, and the price of each other window.

import { byId, element } from "./dom.js";
import { ask } from "./server.js";
import { brief, clock, hours, minutes, named, signed } from "./wording.js";

export class ZonePanel {
  constructor(plan, edits, choice) {
    Object.assign(this, { plan, edits, choice, asking: new AbortController() });
  }

  async draw() {
    const { zone, window } = this.choice;
    this.asking.abort();
    this.asking = new AbortController();
    if (zone === null) {
      const hint = "Choose a zone in the timetable or on the map, to see what its other windows would cost.";
      byId("zone").replaceChildren(element("p", { className: "aside" }, hint));
      return;
    }
    const lock = element("input", { type: "checkbox", id: "lock", checked: this.edits.draft.locked.includes(zone) });
    lock.onchange = () => this.edits.lock(zone, lock.checked);
    const label = element("label", {}, lock, " Lock, so that the search leaves it alone");
    byId("zone").replaceChildren(element("h2", {}, zone), label, window ? this.fields(window) : "");
    if (this.plan.zones.find((each) => each.name === zone).idle) return;
    const options = await ask("options", { windows: this.edits.windows, zone, moving: window }, this.asking.signal);
    if (!options) return;
    const what = window ? "this window were moved to" : "it also had";
    const about = `Estimated change if ${what} each of these. Blue is cheaper. One that is struck out breaks a rule.`;
    byId("zone").append(element("p", { className: "aside" }, about), this.grid(options, window));
  }

  fields(window) {
    const change = (values) => this.choice.move(window.zone, window, { ...window, ...values });
    const select = (name, values, text, read = String) => {
      const all = values.map((value) => element("option", { value, selected: value === window[name] }, text(value)));
      const onchange = (event) => change({ [name]: read(event.target.value) });
      return element("select", { "aria-label": name, onchange }, ...all);
    };
    const time = (name) => {
      const field = element("input", { type: "text", value: window[name], "aria-label": name });
      field.onchange = () => {
        const valid = /^([0-3]?\d|4[0-7]):[0-5]\d$/.test(field.value);
        const own = valid ? minutes(field.value) : Number.NaN;
        const start = name === "start" ? own : minutes(window.start);
        const end = name === "end" ? own : own + minutes(window.end) - minutes(window.start);
        field.setCustomValidity(
          start < end && end < 48 * 60 ? "" : "Write a time such as 09:00. A window ends after it starts.",
        );
        if (field.reportValidity()) change({ start: clock(start), end: clock(end) });
      };
      return field;
    };
    const weeks = Array.from({ length: window.every }, (_, index) => index + 1);
    return element(
      "p",
      { className: "tools" },
      select("day", this.plan.weekdays, String),
      time("start"),
      time("end"),
      window.every > 1 && select("week", weeks, (week) => `Week ${week}`, Number),
      element("button", { onclick: () => this.choice.move(window.zone, window, null) }, "Remove"),
    );
  }

  grid(options, current) {
    const sizes = options.map((each) => Math.abs(each.change)).sort((a, b) => a - b);
    const scale = sizes[Math.floor(0.8 * sizes.length)] || 1; // A few hopeless windows would pale the rest.
    const cell = (option) => {
      if (!option) return element("td");
      const { window, change, rules } = option;
      const depth = Math.min(Math.abs(change) / scale, 1);
      const background = `rgb(${change < 0 ? "49 130 189" : "230 85 13"} / ${0.06 + 0.6 * depth})`;
      const title = `${named(window)}: about ${signed(change, this.plan.currency)}${rules.length ? `, breaks ${rules}` : ""}`;
      const now = current && named(window) === named(current);
      const className = now ? "now" : rules.length ? "breaks" : "";
      const onclick = () => this.choice.move(window.zone, current, window);
      const properties = { className, title, "aria-label": title, option: window, onclick, style: { background } };
      return element("td", {}, element("button", properties, now ? "now" : brief(change)));
    };
    const rows = [...new Set(options.map((each) => hours(each.window)))].sort().map((span) => {
      const own = options.filter((each) => hours(each.window) === span);
      const cells = this.plan.weekdays.map((day) => cell(own.find((each) => each.window.day === day)));
      return element("tr", {}, element("th", { title: span }, own[0].window.start), ...cells);
    });
    const head = element("tr", {}, element("th"), ...this.plan.weekdays.map((day) => element("th", {}, day)));
    return element("table", { id: "options" }, head, ...rows);
  }
}
