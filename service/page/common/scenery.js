// What is drawn with a problem and is no part of its request: an underlay.
// The browser keeps it for all its tabs, so a job that was sent from here is shown with it.

import { warn } from "./notices.js";
import { stored } from "./storage.js";

const MOST_JOBS = 100;
const MOST_PICTURES = 50;
const NOT_STORED = "The browser cannot store this picture, so a reload will lose it.";
const byJob = stored(localStorage, "scenery");
const database = await opened().catch(() => null);
const inThisTab = stored(sessionStorage, "picture").read(); // where an earlier release left its last one
const known = [...(await inStore((store) => store.getAll()).catch(() => [])), inThisTab].filter(Boolean);
const pictures = new Map(known.map((picture) => [picture.id, picture]));

/**
 * A picture is `{name, size, image}` or `{name, size, path}`, with its lower left corner at the origin. An underlay
 * places one: `{picture, at, width}`. Pictures are kept apart, because they are too large to copy at every change.
 */
export async function addPicture(picture) {
  const id = `${Date.now()}-${pictures.size}`;
  const oldest = [...pictures.keys()].at(-MOST_PICTURES);
  pictures.set(id, { ...picture, id });
  await inStore((store) => {
    if (oldest) store.delete(IDBKeyRange.upperBound(oldest));
    return store.put(pictures.get(id));
  }).catch(() => warn(NOT_STORED));
  return id;
}

export function pictureOf(underlay) {
  return pictures.get(underlay?.picture);
}

export function sceneryOf(jobId) {
  return byJob.read()?.find(([id]) => id === jobId)?.[1] ?? {};
}

export function rememberScenery(jobId, { underlay }) {
  if (underlay) byJob.write([[jobId, { underlay }], ...(byJob.read() ?? [])].slice(0, MOST_JOBS));
}

function opened() {
  return new Promise((resolve, onerror) => {
    const request = indexedDB.open("linkwright");
    const onupgradeneeded = () => request.result.createObjectStore("pictures", { keyPath: "id" });
    Object.assign(request, { onupgradeneeded, onsuccess: () => resolve(request.result), onerror });
  });
}

function inStore(ask) {
  return new Promise((resolve, onabort) => {
    const transaction = database.transaction("pictures", "readwrite");
    const request = ask(transaction.objectStore("pictures"));
    Object.assign(transaction, { oncomplete: () => resolve(request.result), onabort });
  });
}
