// Turns the pointer's and the keyboard's events on a plane into gestures.

import { settle } from "../common/typing.js";
import { distance, moved } from "./geometry.js";
import { ZOOM_STEP } from "./plane.js";

const DRAG_PX = 4;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * `press` is given the pixel and the event, and may return a gesture: `{move(pixel), end(dragged, pixel)}`. A drag pans
 * the plane unless the gesture has a `move`, and so does any drag with the middle button.
 */
export function handlePointer(plane, { press = null, hover = null } = {}) {
  const { element } = plane;
  let held = null;
  element.classList.add("pannable");
  element.addEventListener("pointerdown", (event) => {
    if (event.button > 1 || !event.isPrimary || (press && !settle())) return;
    element.setPointerCapture(event.pointerId);
    element.classList.add("by-pointer");
    const start = plane.pixelOf(event);
    held = { start, last: start, dragged: false, gesture: (event.button === 0 && press?.(start, event)) || {} };
  });
  element.addEventListener("pointermove", (event) => {
    if (!event.isPrimary) return;
    const pixel = plane.pixelOf(event);
    if (held) held.dragged ||= distance(held.start, pixel) > DRAG_PX;
    if (held?.dragged) {
      if (held.gesture.move) held.gesture.move(pixel);
      else plane.pan(moved(pixel, held.last, -1));
      held.last = pixel;
    }
    hover?.(pixel);
  });
  for (const type of ["pointerup", "pointercancel"]) {
    element.addEventListener(type, (event) => {
      if (!held || !event.isPrimary) return;
      const { gesture, dragged, last } = held;
      held = null;
      if (dragged || type === "pointerup") gesture.end?.(dragged, last);
    });
  }
  element.addEventListener("blur", () => element.classList.remove("by-pointer"));
}

/**
 * Makes the plane take the focus. `onArrow` is given a direction in pixels and whether the step is to be fine.
 * `onKey` is given any other key, and returns whether it meant something. Plus and minus zoom.
 */
export function handleKeys(plane, describedBy, { onArrow, onKey }) {
  const { element } = plane;
  const attributes = { tabindex: 0, role: "application", "aria-describedby": describedBy };
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.addEventListener("keydown", (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key !== "Tab" && key !== "Shift" && !settle()) return;
    if (key in ARROWS) onArrow(ARROWS[key], event.shiftKey);
    else if (key === "+" || key === "=") plane.zoom(ZOOM_STEP);
    else if (key === "-") plane.zoom(1 / ZOOM_STEP);
    else if (!onKey(key.length === 1 ? key.toLowerCase() : key, event)) return;
    event.preventDefault();
    element.classList.remove("by-pointer");
  });
}

/** Ctrl-Z undoes and Ctrl-Shift-Z or Ctrl-Y redoes, wherever the focus is, except in a text that is being typed. */
export function handleUndoKeys({ undo, redo }, signal) {
  const onKey = (event) => {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
    if (event.target.matches("textarea, input[type=text]")) return;
    event.preventDefault();
    (key === "y" || event.shiftKey ? redo : undo)?.();
  };
  addEventListener("keydown", onKey, { signal });
}

/** The item after the present one, or with `by` of −1 the one before it. */
export function neighbour(items, present, by) {
  const index = items.indexOf(present);
  return items.at((index < 0 ? Math.min(by, 0) : index + by) % items.length);
}
