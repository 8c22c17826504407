// A timetable is priced twice: at once by the estimate, and then by routing. An edit drops both.

import { byId, element, show } from "./dom.js";
import { ask } from "./server.js";
import { counted, figure, money, signed } from "./wording.js";

const MOST_FAULTS = 6;
const FULL = 0.95;

export class Prices {
  constructor(plan, edits, timetable) {
    Object.assign(this, { plan, edits, timetable, asking: new AbortController() });
  }

  async refresh() {
    this.asking.abort();
    this.asking = new AbortController();
    const [request, { signal }] = [{ windows: this.edits.windows }, this.asking];
    const unchanged = this.plan.zones.every((zone) => !this.edits.differs(zone.name));
    this.say("waiting", "…", "Not priced yet");
    this.drawDays([], []);
    const estimate = await ask("estimate", request, signal);
    if (!estimate) return;
    const about = `about ${signed(estimate.cost_change, this.plan.currency)}`;
    if (unchanged) this.say("estimate", "No change", "Routing the days…");
    else this.say("estimate", about, "An estimate. Routing the days for the real price…");
    this.drawFaults(estimate.faults);
    this.drawDays(estimate.orders, []);
    const price = await ask("price", request, signal);
    if (price) {
      this.drawPrice(price, unchanged);
      this.drawDays(estimate.orders, price.days);
    } else if (!signal.aborted && !unchanged) this.say("estimate", about, "An estimate. It has not been routed.");
  }

  say(kind, amount, ...lines) {
    byId("price").className = `card ${kind}`;
    const [first, ...others] = lines;
    const headline = element("p", {}, element("strong", {}, amount), ` ${first}`);
    byId("price").replaceChildren(headline, ...others.map((line) => element("p", { className: "aside" }, line)));
  }

  drawPrice({ cost, cost_change, unserved_change, weeks, doubts }, unchanged) {
    const { currency } = this.plan;
    const range = (change, unit) => `${signed(change.low, unit)} to ${signed(change.high, unit)}`;
    const whole = `A week costs ${money(cost, currency)}, on ${counted(weeks, "routed week")}.`;
    const unclear = cost_change.low <= 0 && cost_change.high >= 0 ? ", so no clear change" : "";
    if (unchanged) this.say("routed", "No change", "", whole, ...doubts);
    else {
      const lost = `Orders lost: ${signed(unserved_change.mean)} (${range(unserved_change)}). ${whole}`;
      const interval = `routed (95% interval: ${range(cost_change, currency)}${unclear})`;
      this.say("routed", signed(cost_change.mean, currency), interval, lost, ...doubts);
    }
  }

  drawFaults(faults) {
    const all = Object.values(faults).flat();
    const more = all.length > MOST_FAULTS ? [`and ${all.length - MOST_FAULTS} more`] : [];
    show("faults", ...[...all.slice(0, MOST_FAULTS), ...more].map((fault) => element("li", {}, fault)));
    this.timetable.markBroken(faults);
  }

  /** A weekday's column has a load for each week of the cycle. */
  drawDays(orders, routed) {
    const columns = this.plan.weekdays.map((weekday) => {
      const days = [...this.plan.days.entries()].filter(([, day]) => day.weekday === weekday);
      const loads = days.flatMap(([index, day], week) => this.load(day, week, orders[index], routed[index]));
      return element("th", { data: { day: weekday } }, weekday, ...loads);
    });
    byId("timetable").tHead.replaceChildren(element("tr", {}, element("th", {}, "Zone"), ...columns));
  }

  load(day, week, orders, routed) {
    const uses = routed ? [routed.hours, ...routed.capacities].filter(Boolean) : [];
    const share = Math.max(0, ...uses.map((use) => use.mean / use.available));
    const bar = element("i", { style: { width: `${100 * share}%` } });
    const title = "The share of the vans' hours or capacity that a mean week uses, whichever is greater";
    return [
      element("small", {}, `${this.plan.weeks > 1 ? `Week ${week + 1}: ` : ""}${counted(day.vehicles, "van")}`),
      element("small", {}, orders === undefined ? "…" : counted(Math.round(orders), "order")),
      day.cap !== null && element("small", {}, `cap ${day.cap}`),
      element("span", { className: share > FULL || routed?.unserved >= 1 ? "load full" : "load", title }, bar),
      element("small", { title }, uses.length ? `${figure(Math.round(100 * share))}% full` : "…"),
    ];
  }
}
