// The plane on which the draft is drawn, with its tools.

import { button, el, newId, svg } from "../common/dom.js";
import { distance, outline } from "../drawing/geometry.js";
import { Plane } from "../drawing/plane.js";
import { BOXES, boxesOf, drawBoxes, drawTargets, extentOf } from "../drawing/targets.js";
import { draft } from "./draft.js";
import { startGesture } from "./gestures.js";
import { KEYS_HINT, pressKey, removeSelected } from "./keys.js";
import { replacePoints } from "./points.js";

const TOOLS = { points: "Points", sketch: "Sketch", ...BOXES };
const HINTS = {
  points: "Click to add a point, and drag to move it. Drag the background to pan.",
  sketch: "Draw the curve in one stroke. End where you began to close it.",
  crank_pivot: "Drag a box for the crank's pivot, or click to fix it.",
  output_pivot: "Drag a box for the rocker's or the block's pivot, or click to fix it.",
  envelope: "Drag a box that the whole mechanism must stay in.",
};
const DRAG_PX = 4;
const ROOM_AROUND = 0.7; // the zoom that leaves space for pivot boxes

export class Sketchpad {
  plane = new Plane("Drawing area");
  tool = "points";
  /** The first corner of a box that is being placed from the keyboard. */
  corner = null;
  #selected = null;
  #cursor = null;
  #stroke = [];
  #hint = el("span", { id: newId() });
  #readout = el("output", { class: "readout", "aria-live": "off" });
  #welcome = el(
    "p",
    { class: "welcome" },
    el("strong", {}, "Draw the path to trace"),
    "Click points in order, sketch a curve, drop a file or pick an example.",
  );
  #tools = Object.entries(TOOLS).map(([tool, label]) => button(label, () => this.#choose(tool), { value: tool }));
  #undo = button("Undo", () => draft.undo());
  #remove = button("Delete", () => removeSelected(this));
  #clear = button("Clear", () => draft.change(clearDrawing));
  #redraw = this.plane.layer(() => this.#paint());

  constructor(signal) {
    const { plane } = this;
    const keys = el("span", { id: newId(), class: "keys" }, KEYS_HINT);
    plane.element.classList.add("sketchpad");
    const attributes = { tabindex: 0, role: "application", "aria-describedby": `${this.#hint.id} ${keys.id}` };
    for (const [name, value] of Object.entries(attributes)) plane.element.setAttribute(name, value);
    this.element = el(
      "section",
      { class: "stage" },
      el(
        "div",
        { class: "toolbar" },
        el("div", { class: "segments", role: "group", "aria-label": "Tool" }, this.#tools),
        el("div", { class: "row" }, this.#undo, this.#remove, this.#clear),
      ),
      el(
        "div",
        { class: "window" },
        plane.element,
        this.#welcome,
        plane.zoomControls(() => this.fit()),
      ),
      el("div", { class: "statusbar" }, this.#hint, keys, this.#readout),
    );
    this.#listen();
    this.#followDraft(signal);
    this.#choose("points");
    this.fit();
  }

  get selected() {
    return this.#selected < draft.problem.points.length ? this.#selected : null;
  }

  /** Where the keyboard acts. */
  get position() {
    if (this.selected !== null) return draft.problem.points[this.selected];
    const shown = this.#cursor && this.plane.shows(this.#cursor);
    return shown ? this.#cursor : this.snapped(this.plane.pixel(this.plane.centre));
  }

  fit() {
    this.plane.fit(extentOf(draft.problem), ROOM_AROUND);
  }

  select(index) {
    this.#selected = index;
    this.#refresh();
  }

  moveCursor(point) {
    this.#cursor = point;
    this.#refresh();
  }

  preview(stroke) {
    this.#stroke = stroke;
    this.#refresh();
  }

  /** The point at a pixel, without the digits that a pixel cannot tell. */
  snapped(pixel) {
    const step = 10 ** Math.floor(Math.log10(2 / this.plane.scale));
    return this.plane.point(pixel).map((value) => Number((Math.round(value / step) * step).toPrecision(12)));
  }

  #choose(tool) {
    this.tool = tool;
    this.corner = null;
    for (const control of this.#tools) control.ariaPressed = String(control.value === tool);
    this.#hint.textContent = HINTS[tool];
    this.select(null);
  }

  /** Typed coordinates can land anywhere, at any size, so the view goes after them. A drag leaves the view alone. */
  #followDraft(signal) {
    let before = String(extentOf(draft.problem));
    draft.watch(({ author, replaced }) => {
      const extent = extentOf(draft.problem);
      const typed = author instanceof Element && String(extent) !== before;
      const lost = author === null && !extent.some((point) => this.plane.shows(point));
      before = String(extent);
      if (replaced) this.#selected = null;
      if (replaced || typed || lost) this.fit();
      this.#refresh();
    }, signal);
  }

  #listen() {
    const { plane } = this;
    const on = (type, listener) => plane.element.addEventListener(type, listener);
    let press = null;
    on("pointerdown", (event) => {
      if (event.button !== 0 || !event.isPrimary) return;
      plane.element.setPointerCapture(event.pointerId);
      plane.element.classList.add("by-pointer");
      const start = plane.pixelOf(event);
      press = { start, dragged: false, gesture: startGesture(this, start) };
    });
    on("pointermove", (event) => {
      if (!event.isPrimary) return;
      const pixel = plane.pixelOf(event);
      if (press) press.dragged ||= distance(press.start, pixel) > DRAG_PX;
      if (press?.dragged) press.gesture.move(pixel);
      this.#report(this.snapped(pixel), "off");
    });
    for (const type of ["pointerup", "pointercancel"]) {
      on(type, (event) => {
        if (!press || !event.isPrimary) return;
        if (type === "pointerup") press.gesture.end?.(press.dragged);
        press = null;
        this.preview([]);
      });
    }
    on("keydown", (event) => {
      if (!pressKey(this, event)) return;
      event.preventDefault();
      plane.element.classList.remove("by-pointer");
      this.#report(this.position, "polite");
    });
    on("blur", () => plane.element.classList.remove("by-pointer"));
  }

  #report([x, y], live) {
    const point = live === "polite" && this.selected !== null ? `Point ${this.selected + 1}: ` : "";
    this.#readout.ariaLive = live;
    this.#readout.textContent = `${point}${x}, ${y} ${draft.problem.units ?? ""}`;
  }

  #refresh() {
    const empty = !extentOf(draft.problem).length;
    this.#welcome.hidden = !empty || this.#stroke.length > 0;
    this.#clear.disabled = empty;
    this.#undo.disabled = !draft.canUndo;
    this.#remove.disabled = this.selected === null && !boxesOf(draft.problem).some(({ name }) => name === this.tool);
    this.#redraw();
  }

  #paint() {
    const [x, y] = this.plane.pixel(this.position);
    return [
      drawBoxes(this.plane, draft.problem),
      drawTargets(this.plane, draft.problem, { joined: true }),
      svg("path", { class: "stroke", d: outline(this.#stroke) }),
      this.selected === null
        ? svg("path", { class: "cursor", d: `M${x - 12} ${y}h24M${x} ${y - 12}v24` })
        : svg("circle", { class: "selection", cx: x, cy: y, r: 10 }),
    ];
  }
}

function clearDrawing(problem) {
  replacePoints(problem, [], false);
  for (const { name } of boxesOf(problem)) delete problem.constraints[name];
}
