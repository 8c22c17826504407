// Every request goes through here, so that the page always knows whether the server runs.

import { byId, show } from "./dom.js";

const RETRY_MS = 1500;
let whenBack = () => {};
let retrying = false;

export function onReconnect(callback) {
  whenBack = callback;
}

/** Give the answer, or null if there is none. A refusal is shown, unless the request was overtaken. */
export async function ask(name, body, signal) {
  const sent = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  let response;
  let answer;
  try {
    response = await fetch(`api/${name}`, { ...sent, signal });
    answer = response.status === 500 ? { detail: "The editor failed. See its terminal." } : await response.json();
  } catch {
    if (!signal?.aborted) waitForServer();
    return null;
  }
  if (signal?.aborted) return null;
  if (!response.ok && response.status !== 409) show("error", answer.detail);
  return response.ok ? answer : null;
}

export const pause = (ms) => new Promise((done) => setTimeout(done, ms));

async function waitForServer() {
  if (retrying) return;
  retrying = true;
  byId("offline").hidden = false;
  do await pause(RETRY_MS);
  while (!(await ask("task")));
  retrying = false;
  byId("offline").hidden = true;
  whenBack();
}
