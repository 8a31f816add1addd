// Drawing from the keyboard. The arrows move what is selected, or else a cursor.

import { svg } from "../common/dom.js";
import { moved } from "../drawing/geometry.js";
import { neighbour } from "../drawing/pointer.js";

export const KEYS_HINT =
  "Arrows move, finely with Shift. Enter places. N and P select, Delete removes, and R turns a pose.";
const STEP_PX = 20;
const FINE_STEP_PX = 2;

export class Keys {
  #board;
  #cursor = null;
  /** A drag that Enter has begun. */
  #drag = null;

  constructor(board) {
    this.#board = board;
  }

  /** Where the keyboard acts. */
  get position() {
    const { plane, selected } = this.#board;
    const shown = this.#cursor && plane.shows(this.#cursor);
    return selected[0]?.at ?? (shown ? this.#cursor : plane.snapped(plane.pixel(plane.centre)));
  }

  dropDrag() {
    this.#drag = null;
  }

  step(direction, fine) {
    const [board, from] = [this.#board, this.position];
    const { plane } = board;
    const stepped = plane.snapped(moved(plane.pixel(from), direction, fine ? FINE_STEP_PX : STEP_PX), false);
    const to = stepped.map((value, axis) => (direction[axis] ? value : from[axis]));
    if (!plane.shows(to)) plane.pan(moved([0, 0], direction, -4 * STEP_PX));
    this.#cursor = to;
    if (board.selection.length) board.shiftSelected(moved(to, from, -1), `keys on ${board.selection}`);
    if (this.#drag) this.#drag.dragged = true;
    this.#drag?.gesture.move?.(plane.pixel(to));
    board.refresh();
    return true;
  }

  /** Returns whether the key meant something. */
  press(key, event) {
    const board = this.#board;
    const ids = board.handles.map(({ id }) => id).filter((id) => id !== undefined);
    if (key === "Enter" || key === " ") this.#enter();
    else if (key === "n" || key === "p") board.select([neighbour(ids, board.selection[0], key === "n" ? 1 : -1)]);
    else if (key === "a") board.select(ids);
    else if (key === "Delete" || key === "Backspace") board.removeSelected();
    else if (key === "Escape") board.choose(board.tool.label);
    else return Boolean(board.tool.key?.(key, event));
    return true;
  }

  paint() {
    const [x, y] = this.#board.plane.pixel(this.position);
    return !this.#board.selection.length && svg("path", { class: "cursor", d: `M${x - 12} ${y}h24M${x} ${y - 12}v24` });
  }

  /** Lets go of a selection, or else clicks at the cursor. A drag takes two presses, one at each end. */
  #enter() {
    const board = this.#board;
    this.#cursor = this.position;
    const pixel = board.plane.pixel(this.#cursor);
    if (this.#drag) {
      this.#drag.gesture.end?.(this.#drag.dragged, pixel);
      this.#drag = null;
    } else if (!board.selection.length) {
      const gesture = board.tool.press(pixel);
      if (board.tool.dragsByKeys) this.#drag = { gesture, dragged: false };
      else gesture.end?.(false, pixel);
      if (board.selection.length > 1) return; // the press has selected a whole polygon
    }
    board.select([]);
  }
}
