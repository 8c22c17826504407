// The map shows the zones of one day in their windows' colours, and rings the chosen zone.

import { byId, element } from "./dom.js";
import { swatch } from "./timetable.js";

const ZOOM = 4;

export class ZoneMap {
  constructor(plan, edits, choice) {
    Object.assign(this, { plan, edits, choice, day: plan.weekdays[0] });
    this.shapes = new Map([...byId("zones").children].map((shape) => [shape.dataset.zone, shape]));
    this.centres = new Map(
      [...document.querySelectorAll("[data-centre]")].map((each) => [each.dataset.centre, each.dataset]),
    );
    this.buttons = plan.weekdays.map((day) => element("button", { onclick: () => this.draw(day) }, day));
    this.svg = byId("zones").ownerSVGElement;
    this.whole = this.svg.getAttribute("viewBox");
    this.closer = element("input", { type: "checkbox", id: "closer", onchange: () => this.draw(this.day) });
    byId("map-days").append(...this.buttons, element("label", {}, this.closer, " Close up"));
    byId("zones").onclick = (event) => {
      const zone = event.target.closest("[data-zone]").dataset.zone;
      choice.choose(
        zone,
        edits.zones.get(zone).find((window) => window.day === this.day),
      );
    };
  }

  draw(day = this.choice.window?.day ?? this.day) {
    this.day = day;
    for (const button of this.buttons) button.setAttribute("aria-pressed", button.textContent === day);
    for (const [zone, shape] of this.shapes) {
      const window = this.edits.zones.get(zone).find((each) => each.day === day);
      shape.style.color = window ? swatch(this.plan, window)[0] : "";
      if (window) byId("zones").append(shape); // Grey dots would otherwise cover it.
    }
    const centre = this.centres.get(this.choice.zone);
    byId("ring").setAttribute("visibility", centre ? "visible" : "hidden");
    for (const axis of centre ? ["x", "y"] : []) byId("ring").setAttribute(`c${axis}`, centre[axis]);
    this.frame(centre);
  }

  /** A close-up is centred on the chosen zone, for towns whose inner zones are small. */
  frame(centre) {
    const zoom = centre && this.closer.checked ? ZOOM : 1;
    const [width, height] = this.whole
      .split(" ")
      .slice(2)
      .map((side) => side / zoom);
    const box = zoom > 1 ? [centre.x - width / 2, centre.y - height / 2, width, height].join(" ") : this.whole;
    this.svg.setAttribute("viewBox", box);
    this.svg.style.setProperty("--zoom", zoom);
  }
}
