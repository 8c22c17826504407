// The page's parts share the edits and the choice, and are drawn again when either changes.

import { byId, element, show } from "./dom.js";
import { enableDragging } from "./dragging.js";
import { Edits } from "./edits.js";
import { ZoneMap } from "./map.js";
import { Prices } from "./prices.js";
import { ask, onReconnect } from "./server.js";
import { enableTasks } from "./tasks.js";
import { Timetable } from "./timetable.js";
import { ZonePanel } from "./zone.js";

onReconnect(() => location.reload());
const plan = await ask("plan");
const edits = new Edits(plan);

const choice = {
  zone: null,
  window: null,
  choose(zone, window = edits.zones.get(zone)[0] ?? null, focus = false) {
    Object.assign(this, { zone, window });
    draw();
    timetable.reveal(focus);
  },
  /** Edit one window, and go on with the window that takes its place. */
  move(zone, old, fresh) {
    const before = { zone: this.zone, window: this.window };
    Object.assign(this, { zone, window: fresh });
    if (edits.replace(zone, old, fresh)) timetable.reveal(true);
    else Object.assign(this, before);
  },
};

const timetable = new Timetable(plan, edits, choice);
const map = new ZoneMap(plan, edits, choice);
const panel = new ZonePanel(plan, edits, choice);
const prices = new Prices(plan, edits, timetable);

function draw() {
  const own = edits.zones.get(choice.zone) ?? [];
  if (!own.includes(choice.window)) choice.window = own[0] ?? null;
  timetable.draw();
  map.draw();
  panel.draw();
  const { steps, done } = edits.draft;
  const items = steps.map((step, index) => element("li", { className: index < done ? "" : "undone" }, step.label));
  byId("changes").replaceChildren(...items.reverse());
  byId("undo").disabled = done === 0;
  byId("redo").disabled = done === steps.length;
}

edits.addEventListener("lock", () => timetable.draw());
edits.addEventListener("edit", () => {
  show("error");
  prices.refresh();
  draw();
});
byId("undo").onclick = () => edits.go(-1);
byId("redo").onclick = () => edits.go(1);
document.addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  const busy = event.target.matches("input") || !byId("task").hidden;
  if (busy || !(event.ctrlKey || event.metaKey) || !["y", "z"].includes(key)) return;
  event.preventDefault();
  edits.go(key === "y" || event.shiftKey ? 1 : -1);
});
enableDragging(choice);
enableTasks(edits, prices);
onReconnect(async () => {
  const now = await ask("plan");
  if (now && now.key !== plan.key) return location.reload(); // The server now edits another schedule.
  edits.keep();
  prices.refresh();
  panel.draw();
});
edits.keep();
prices.refresh();
draw();
