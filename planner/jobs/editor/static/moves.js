// These functions give the window that a key, a drag or a click asks for.

import { clock, minutes } from "./wording.js";

export function onOtherDay(plan, window, days) {
  const day = plan.weekdays[plan.weekdays.indexOf(window.day) + days];
  return day && { ...window, day };
}

/** Move to the zone's next start or the one before, and keep the width. */
export function atOtherTime(zone, window, direction) {
  const starts = zone.starts ?? [];
  const start = direction > 0 ? starts.find((s) => s > window.start) : starts.findLast((s) => s < window.start);
  return start && { ...window, start, end: clock(minutes(start) + minutes(window.end) - minutes(window.start)) };
}

/** A new window has the hours of the zone's first, or follows the last one that the day has. */
export function newWindow(zone, own, day) {
  const [start, end] = zone.usual ?? ["09:00", "12:00"];
  const last = own.findLast((window) => window.day === day);
  if (!last) return { zone: zone.name, start, end, week: 1, every: zone.every, ...own[0], day };
  return { ...last, start: last.end, end: clock(2 * minutes(last.end) - minutes(last.start)) };
}
