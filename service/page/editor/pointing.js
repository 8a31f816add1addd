// What the pointer does on the board whatever the tool is: it selects handles, and drags them.

import { svg } from "../common/dom.js";
import { isInside, moved, nearest, outline } from "../drawing/geometry.js";
import { draft } from "./draft.js";

export class Pointing {
  #board;
  #marquee = [];

  constructor(board) {
    this.#board = board;
  }

  handleAt(pixel) {
    return nearest(this.#board.handles, ({ at }) => this.#board.plane.pixel(at), pixel);
  }

  /** Returns the gesture. A press that is on no handle is the tool's. */
  press(start, { shiftKey }) {
    const board = this.#board;
    const grabbed = this.handleAt(start);
    if (shiftKey) return this.#extendSelection(grabbed, start);
    if (!grabbed) return board.tool.press(start);
    const { id, owner } = grabbed;
    if (board.selection.length > 1 && board.selection.includes(id)) {
      return { ...this.dragAll(board.selection, start), end: (dragged) => dragged || board.select([id]) };
    }
    board.select([id ?? owner]);
    const author = Symbol("drag");
    const current = () => board.handles.find((handle) => handle.id === id && handle.owner === owner) ?? grabbed;
    const pointAt = (pixel) => (id === undefined ? board.plane.point(pixel) : board.plane.snapped(pixel));
    return { move: (pixel) => draft.change((state) => current().move(state, pointAt(pixel)), author) };
  }

  /** Selects some handles, and returns the gesture that drags them together. */
  dragAll(ids, start) {
    const board = this.#board;
    const [author, from] = [Symbol("drag"), board.plane.snapped(start, false)];
    board.select(ids);
    const origins = board.selected.map(({ at }) => at);
    return {
      move: (pixel) => board.shiftSelected(moved(board.plane.snapped(pixel, false), from, -1), author, origins),
    };
  }

  paint() {
    return svg("path", { class: "unfinished", d: outline(this.#marquee, true) });
  }

  /** With Shift, a click adds a handle or takes it away, and a drag adds all those in a rectangle. */
  #extendSelection(grabbed, start) {
    const board = this.#board;
    const move = ([x, y]) => {
      this.#marquee = [start, [x, start[1]], [x, y], [start[0], y]];
      board.refresh();
    };
    const end = (dragged) => {
      const marquee = this.#marquee.splice(0);
      const isChosen = ({ id, at }) => {
        const was = board.selection.includes(id);
        return dragged ? was || isInside(board.plane.pixel(at), marquee) : was !== (id === grabbed?.id);
      };
      board.select(board.handles.filter(isChosen).map(({ id }) => id));
    };
    return { move, end };
  }
}
