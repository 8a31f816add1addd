// Documents that the browser keeps: in `sessionStorage` until the tab is closed, and in `localStorage` for good.

export function stored(storage, name) {
  const key = `linkwright.${name}`;
  return {
    read() {
      try {
        return JSON.parse(storage.getItem(key));
      } catch {
        return null;
      }
    },
    /** Returns whether there was room. */
    write(value) {
      try {
        storage.setItem(key, JSON.stringify(value));
        return true;
      } catch {
        return false;
      }
    },
  };
}
