// The edits are a list of steps on the plan's own timetable. The browser and the server both keep them.

import { ask } from "./server.js";
import { minutes, named } from "./wording.js";

export class Edits extends EventTarget {
  constructor(plan) {
    super();
    this.plan = plan;
    this.base = this.byZone(plan.windows);
    const stored = this.stored();
    this.draft = stored && stored.stamp > plan.draft.stamp ? stored : plan.draft;
    this.replay();
  }

  byZone(windows) {
    const zones = new Map(this.plan.zones.map((zone) => [zone.name, []]));
    for (const window of windows) zones.get(window.zone)?.push(window);
    return zones;
  }

  get windows() {
    return [...this.zones.values()].flat();
  }

  differs(zone, windows = this.base.get(zone)) {
    const text = (own) => own.map(named).sort().join();
    return text(this.zones.get(zone)) !== text(windows);
  }

  /** Put one window in the place of another. Either may be null. */
  replace(zone, old, fresh) {
    const others = this.zones.get(zone).filter((window) => window !== old);
    if (fresh && this.zones.get(zone).some((window) => named(window) === named(fresh))) return false;
    const what =
      old && fresh ? `${named(old)} → ${named(fresh)}` : old ? `removed ${named(old)}` : `added ${named(fresh)}`;
    const own = fresh ? [...others, fresh] : others;
    this.add(`${zone}: ${what}`, [[zone, own.sort((a, b) => minutes(a.start) - minutes(b.start))]]);
    return true;
  }

  /** Take over a whole timetable as one step, and count the zones that it changes. */
  adopt(windows) {
    const changed = [...this.byZone(windows)].filter(([zone, own]) => this.differs(zone, own));
    const each = changed.map(([zone, own]) => `${zone} to ${own.map(named).join(" and ")}`);
    if (changed.length) this.add(`The search moved ${each.join("; ")}`, changed);
    return changed.length;
  }

  add(label, zones) {
    this.draft.steps.splice(this.draft.done, Infinity, { label, zones: Object.fromEntries(zones) });
    this.go(1);
  }

  /** Undo with -1, and redo with 1. */
  go(steps) {
    const done = this.draft.done + steps;
    if (done < 0 || done > this.draft.steps.length) return;
    this.draft.done = done;
    this.replay();
    this.changed("edit");
  }

  lock(zone, locked) {
    this.draft.locked = [...this.draft.locked.filter((name) => name !== zone), ...(locked ? [zone] : [])];
    this.changed("lock");
  }

  replay() {
    this.zones = new Map(this.base);
    for (const step of this.draft.steps.slice(0, this.draft.done)) {
      for (const [zone, own] of Object.entries(step.zones)) if (this.zones.has(zone)) this.zones.set(zone, own);
    }
  }

  changed(kind) {
    this.draft.stamp = Math.max(Date.now(), this.draft.stamp + 1);
    this.keep();
    this.dispatchEvent(new Event(kind));
  }

  keep() {
    if (!this.draft.stamp) return;
    try {
      localStorage.setItem(this.plan.key, JSON.stringify(this.draft));
    } catch {
      // The browser's store is full or turned off, and the server still keeps the edits.
    }
    ask("draft", this.draft);
  }

  stored() {
    try {
      return JSON.parse(localStorage.getItem(this.plan.key));
    } catch {
      return null;
    }
  }
}
