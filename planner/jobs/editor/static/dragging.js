// A window is dragged with a mouse or a finger, to another day or onto one of its priced options.

const LEAST_PIXELS = 6;

export function enableDragging(choice) {
  document.addEventListener("pointerdown", (start) => {
    const chip = start.target.closest(".window");
    if (!chip || start.button) return;
    const drag = new AbortController();
    const listen = (name, handler) => document.addEventListener(name, handler, { signal: drag.signal });
    let target = null;
    const aim = (next) => {
      target?.classList.remove("target");
      target = next;
      target?.classList.add("target");
    };
    const end = () => {
      drag.abort();
      aim(null);
      chip.classList.remove("dragged");
      chip.style.translate = "";
    };
    listen("pointermove", (event) => {
      const [x, y] = [event.clientX - start.clientX, event.clientY - start.clientY];
      if (Math.hypot(x, y) < LEAST_PIXELS && !chip.style.translate) return;
      chip.classList.add("dragged");
      chip.style.translate = `${x}px ${y}px`;
      const under = document.elementFromPoint(event.clientX, event.clientY);
      const option = under?.closest("#options button");
      const day = under?.closest("#timetable [data-day]")?.dataset.day;
      aim(option?.option.zone === chip.window.zone ? option : chip.closest("tr").querySelector(`[data-day="${day}"]`));
    });
    listen("pointerup", () => {
      const fresh = target && (target.option ?? { ...chip.window, day: target.dataset.day });
      end();
      if (fresh) choice.move(fresh.zone, chip.window, fresh);
    });
    listen("pointercancel", end);
    listen("keydown", (event) => event.key === "Escape" && end());
  });
}
