// Drawing from the keyboard. The arrows move the selected point, or else a cursor.

import { moved } from "../drawing/geometry.js";
import { BOXES } from "../drawing/targets.js";
import { draft } from "./draft.js";
import { setBox } from "./gestures.js";
import { insertPoint, removePoint } from "./points.js";

export const KEYS_HINT = "Arrows move, finely with Shift. Enter places. N and P select a point, and Delete removes it.";
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const STEP_PX = 20;
const FINE_STEP_PX = 2;

/** Returns whether the key meant something. */
export function pressKey(pad, { key, shiftKey, ctrlKey, metaKey, altKey }) {
  if (ctrlKey || metaKey || altKey) {
    const undoes = key === "z" && !altKey;
    if (undoes) draft.undo();
    return undoes;
  }
  if (key in ARROWS) move(pad, ARROWS[key], shiftKey ? FINE_STEP_PX : STEP_PX);
  else if (key === "Enter" || key === " ") place(pad);
  else if (key === "n" || key === "N") step(pad, 1);
  else if (key === "p" || key === "P") step(pad, -1);
  else if (key === "Delete" || key === "Backspace") removeSelected(pad);
  else if (key === "Escape") pad.select(null);
  else if (key === "+" || key === "=") pad.plane.zoom(1.4);
  else if (key === "-") pad.plane.zoom(1 / 1.4);
  else return false;
  return true;
}

/** With a box's tool, removes that box. */
export function removeSelected(pad) {
  const index = pad.selected;
  if (pad.tool in BOXES) draft.set(`problem.constraints.${pad.tool}`, undefined);
  else if (index !== null) {
    draft.change((problem) => removePoint(problem, index));
    pad.select(draft.problem.points.length ? Math.max(index - 1, 0) : null);
  }
}

function move(pad, direction, pixels) {
  const { plane, selected } = pad;
  const target = pad.snapped(moved(plane.pixel(pad.position), direction, pixels));
  if (!plane.shows(target)) plane.pan(moved([0, 0], direction, -4 * STEP_PX));
  if (selected !== null) draft.change(({ points }) => (points[selected] = target), `keys on ${selected}`);
  pad.moveCursor(target);
}

/** On a selected point, lets go of it. A box takes two presses, one for each corner. */
function place(pad) {
  const { position } = pad;
  if (pad.tool in BOXES) {
    setBox(pad.tool, [pad.corner ?? position, position]);
    pad.corner = pad.corner ? null : position;
  } else if (pad.selected === null) {
    draft.change((problem) => insertPoint(problem, problem.points.length, position));
  }
  pad.select(null);
  pad.moveCursor(position);
}

function step(pad, by) {
  const total = draft.problem.points.length;
  if (total) pad.select(((pad.selected ?? (by > 0 ? -1 : 0)) + by + total) % total);
}
