// The public HTTP API. Everything goes through fetch, because links and EventSource cannot carry a key.

import { el } from "./dom.js";
import { sentence } from "./format.js";
import { currentKey, replaceKey } from "./key.js";

const RETRY_MS = 2000;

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

/** Yields the job whenever it changes, until it has ended. Yields null when the connection is lost, and reconnects. */
export async function* follow(id, signal) {
  while (!signal.aborted) {
    try {
      for await (const job of events(await call(`jobs/${id}/events`, { signal }))) {
        yield job;
        if (!isOpen(job)) return;
      }
    } catch (error) {
      if (signal.aborted) return;
      if (isRefusal(error)) throw error;
    }
    yield null;
    await pause();
  }
}

/** Whether trying again would be of no use. */
export function isRefusal(error) {
  return error.status >= 400 && error.status < 500;
}

export function pause() {
  return new Promise((resolve) => setTimeout(resolve, RETRY_MS));
}

function posting(body) {
  if (body instanceof FormData) return { method: "POST", body };
  return { method: "POST", body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
}

async function call(path, { headers = {}, ...options } = {}) {
  for (;;) {
    const key = currentKey();
    const authorization = key ? { Authorization: `Bearer ${key}` } : {};
    const response = await fetch(`v1/${path}`, { ...options, headers: { ...headers, ...authorization } }).catch(() => {
      throw new ApiError(0, "The service cannot be reached.");
    });
    if (response.ok) return response;
    if (response.status === 401) {
      if (await replaceKey(key)) continue;
      throw new ApiError(401, "This service needs an API key.");
    }
    const { detail = `the service answered ${response.status}`, errors } = await response.json().catch(() => ({}));
    throw new ApiError(response.status, errors ? detail : sentence(detail), errors);
  }
}

async function* events(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (unfinished + chunk.value).split("\n");
    unfinished = lines.pop();
    for (const line of lines) if (line.startsWith("data:")) yield JSON.parse(line.slice("data:".length));
  }
}

function save(blob, name) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
