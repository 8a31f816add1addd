// A labelled number that takes effect when it is entered, and not at each keystroke.

import { el, labelled } from "./dom.js";
import { parseNumber, parseOptional } from "./numbers.js";

/** `get` gives the value to show. `set` is given the number, or `undefined` for a blank if there is a `placeholder`. */
export function numberField(label, { get, set, placeholder = null }) {
  const control = el("input", { type: "text", autocomplete: "off", spellcheck: "false", placeholder });
  let isBeingTyped = false;

  function complain(message) {
    control.setCustomValidity(message);
    control.ariaInvalid = message ? "true" : null;
  }

  function refresh() {
    if (isBeingTyped) return;
    control.value = get() ?? "";
    complain("");
  }

  control.addEventListener("input", () => {
    isBeingTyped = true;
    complain("");
  });
  control.addEventListener("blur", () => (isBeingTyped = false));
  control.addEventListener("change", () => {
    isBeingTyped = false;
    try {
      set((placeholder === null ? parseNumber : parseOptional)(control.value));
    } catch (error) {
      complain(error.message);
      control.reportValidity();
    }
  });
  refresh();
  return { element: labelled(label, control), control, refresh };
}

export function positive(value) {
  if (value <= 0) throw new Error("Give a number above 0");
  return value;
}
