// Documents that the browser keeps: in `sessionStorage` until the tab is closed, and in `localStorage` for good.

import { warn } from "./notices.js";

const FULL = "The browser has no room to store your work, so a reload would lose the last of it.";
const SPARE = "linkwright.spare.";

/** One that `isSpare` gives way when there is no room for another. */
export function stored(storage, name, { isSpare = false } = {}) {
  const key = (isSpare ? SPARE : "linkwright.") + name;
  function fits(value) {
    try {
      storage.setItem(key, JSON.stringify(value));
      return true;
    } catch {
      for (const other of Object.keys(storage).filter((each) => each.startsWith(SPARE))) storage.removeItem(other);
      return false;
    }
  }
  return {
    read() {
      try {
        return JSON.parse(storage.getItem(key));
      } catch {
        return null;
      }
    },
    write(value) {
      if (!(fits(value) || fits(value) || isSpare)) warn(FULL);
    },
  };
}
