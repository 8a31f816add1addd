// The public HTTP API. Everything goes through fetch, because links cannot carry a key.

import { el } from "./dom.js";
import { sentence } from "./format.js";
import { currentKey, replaceKey } from "./key.js";
import { warn, withdraw } from "./notices.js";

const RETRY_MS = 2000;
const AWAY = "The service cannot be reached.";
const ONLY_ASK = /^(analyses|builds|checks|jobs\/chosen|outlines|targets)\b/;
let outage = null;

export class ApiError extends Error {
  /** `status` is 0 if there was no answer. `errors` lists `{field, message}`. */
  constructor(status, message, errors = []) {
    super(message);
    Object.assign(this, { status, errors });
  }
}

export async function get(path, query = {}, signal = undefined) {
  const given = Object.entries(query).filter(([, value]) => value != null && value !== "");
  return (await call(given.length ? `${path}?${new URLSearchParams(given)}` : path, { signal })).json();
}

/** `body` is a document, a FormData or nothing. */
export async function post(path, body = undefined, signal = undefined) {
  return (await call(path, { ...posting(body), signal })).json();
}

export async function patch(path, body) {
  return (await call(path, { ...posting(body), method: "PATCH" })).json();
}

export async function remove(path) {
  await call(path, { method: "DELETE" });
}

/** Saves the file that a route answers with. If there is a `body`, it is posted. */
export async function download(path, name, body = undefined) {
  save(await (await call(path, body && posting(body))).blob(), name);
}

export function saveJson(content, name) {
  save(new Blob([JSON.stringify(content, null, 2)], { type: "application/json" }), name);
}

export function isOpen({ state }) {
  return state === "queued" || state === "running";
}

/**
 * Calls `step` again and again, until it returns true or the user leaves. It goes on after a fault that may pass.
 * It polls, because a browser has only six connections for all its tabs, and a stream would hold one of them.
 */
export async function poll(step, signal, intervalMs) {
  while (!signal.aborted) {
    try {
      if (await step()) return;
    } catch (error) {
      if (!signal.aborted && !isPassing(error)) throw error;
    }
    await pause(document.hidden ? Math.max(intervalMs, RETRY_MS) : intervalMs);
  }
}

/** Whether the same call may succeed later. */
function isPassing({ status }) {
  return [0, 429, 502, 503, 504].includes(status);
}

function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** The page says so for as long as the service is away. */
function untilTheServiceIsBack() {
  async function watch() {
    warn(AWAY);
    do await pause(RETRY_MS / 2);
    while (!(await fetch("healthz").catch(() => ({}))).ok);
    outage = null;
    withdraw(AWAY);
    dispatchEvent(new Event("reconnected"));
  }
  outage ??= watch();
  return outage;
}

function posting(body) {
  if (body instanceof FormData) return { method: "POST", body };
  return { method: "POST", body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
}

/** A call that is safe to repeat waits through an outage, so that what the user did meanwhile still takes effect. */
async function call(path, { headers = {}, ...options } = {}) {
  for (;;) {
    const key = currentKey();
    const authorization = key ? { Authorization: `Bearer ${key}` } : {};
    const response = await fetch(`v1/${path}`, { ...options, headers: { ...headers, ...authorization } }).catch(
      () => null,
    );
    if (!response) {
      const back = !options.signal?.aborted && untilTheServiceIsBack();
      if (!back || !(["GET", "PATCH"].includes(options.method ?? "GET") || ONLY_ASK.test(path)))
        throw new ApiError(0, AWAY);
      await back;
      continue;
    }
    if (response.ok) return response;
    if (response.status === 401) {
      if (await replaceKey(key)) continue;
      throw new ApiError(401, "This service needs an API key.");
    }
    const { detail = `the service answered ${response.status}`, errors } = await response.json().catch(() => ({}));
    throw new ApiError(response.status, errors ? detail : sentence(detail), errors);
  }
}

function save(blob, name) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
