// The designs that the user has kept. Each is whole, with its problem, so it outlives its job and can be an edited one.

import { stored } from "../common/storage.js";

const storage = stored(localStorage, "kept");
const isOf = (design) => (entry) => JSON.stringify(entry.design.joints) === JSON.stringify(design.joints);

/** Each is `{title, design, problem, scenery}`, and the newest is first. */
export function keptDesigns() {
  return storage.read() ?? [];
}

export function isKept(design) {
  return keptDesigns().some(isOf(design));
}

export function keep(entry) {
  if (!storage.write([entry, ...keptDesigns()])) throw new Error("The browser has no room left. Remove a kept design.");
}

export function release(design) {
  storage.write(keptDesigns().filter((entry) => !isOf(design)(entry)));
}
