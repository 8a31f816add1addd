// What is drawn with a problem and is no part of its request: an underlay.
// The browser keeps it, so a job that was sent from here is shown with it.

import { stored } from "./storage.js";

const MOST_JOBS = 100;
const lastPicture = stored(sessionStorage, "picture");
const byJob = stored(localStorage, "scenery");
const pictures = new Map([lastPicture.read()].filter(Boolean).map((picture) => [picture.id, picture]));

/**
 * A picture is `{name, size, image}` or `{name, size, path}`, with its lower left corner at the origin. An underlay
 * places one: `{picture, at, width}`. Pictures are kept apart, because they are too large to copy at every change.
 */
export function addPicture(picture) {
  const id = `${Date.now()}-${pictures.size}`;
  pictures.set(id, { ...picture, id });
  lastPicture.write(pictures.get(id));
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
