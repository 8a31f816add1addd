// A labelled number that takes effect when it is entered, and not at each keystroke.

import { el, labelled } from "./dom.js";
import { parseNumber, parseOptional } from "./numbers.js";
import { markUnreadable } from "./typing.js";

/**
 * `get` gives the value to show. `set` is given the number, or `undefined` for a blank if there is a `placeholder`.
 * A text that is refused stays until it is mended, or is dropped with Escape.
 */
export function numberField(label, { get, set, placeholder = null }) {
  const control = el("input", { type: "text", autocomplete: "off", spellcheck: "false", placeholder });
  let isBeingTyped = false;

  function complain(message) {
    control.setCustomValidity(message);
    control.ariaInvalid = message ? "true" : null;
    markUnreadable(control, Boolean(message));
  }

  function refresh() {
    if (!isBeingTyped && !control.ariaInvalid) control.value = get() ?? "";
  }

  function enter() {
    if (!isBeingTyped) return;
    isBeingTyped = false;
    try {
      set((placeholder === null ? parseNumber : parseOptional)(control.value));
    } catch (error) {
      complain(error.message);
      control.reportValidity();
    }
  }

  control.addEventListener("input", () => {
    isBeingTyped = true;
    complain("");
  });
  for (const type of ["change", "blur", "enter"]) control.addEventListener(type, enter);
  control.addEventListener("complain", () => control.reportValidity());
  control.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    isBeingTyped = false;
    complain("");
    refresh();
  });
  refresh();
  return { element: labelled(label, control), control, refresh };
}

export function positive(value) {
  if (value <= 0) throw new Error("Give a number above 0");
  return value;
}
