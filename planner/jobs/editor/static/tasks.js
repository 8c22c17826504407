// Improving and saving run on the server, while the page shows their progress and takes no edits.

import { byId, element, show } from "./dom.js";
import { ask, pause } from "./server.js";
import { counted } from "./wording.js";

const POLL_MS = 250;

export function enableTasks(edits, prices) {
  async function run(kind, request) {
    show("error");
    show("outcome");
    let status = await ask(kind, { windows: edits.windows, ...request });
    if (!status) return;
    setBusy(kind);
    while (status?.running) {
      byId("task").querySelector("progress").value = status.done;
      await pause(POLL_MS);
      status = await ask("task");
    }
    setBusy(null);
    const changed = status?.windows && !status.error ? edits.adopt(status.windows) : 0;
    if (!changed) prices.refresh(); // The task has stopped any price that was under way.
    if (status?.error) show("error", status.error);
    else if (status?.files) show("outcome", `Saved in ${status.folder}.`, ...status.files.map(link));
    else if (status)
      show("outcome", changed ? `The search changed ${counted(changed, "zone")}.` : "The search found nothing better.");
  }

  byId("save").onclick = () => run("save");
  byId("stop").onclick = () => ask("stop", {});
  byId("improve").onclick = () => {
    if (byId("most").reportValidity())
      run("improve", { locked: edits.draft.locked, max_changes: Number(byId("most").value) });
  };
}

function setBusy(kind) {
  byId("task").hidden = !kind;
  byId("task").firstElementChild.textContent = kind === "save" ? "Saving" : "Searching";
  byId("stop").hidden = kind !== "improve";
  for (const part of document.querySelectorAll("main, .buttons")) part.inert = Boolean(kind);
}

function link(href) {
  const name = href.split("/").at(-1);
  return element("a", name === "report.html" ? { href, target: "_blank" } : { href, download: name }, name);
}
