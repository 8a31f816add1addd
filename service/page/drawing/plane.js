// A window on the plane, with a grid. Layers draw in pixels, so that lines and labels keep their size at any zoom.

import { button, el, fill, svg } from "../common/dom.js";
import { between, bounds, clamp, moved, outline, ticks } from "./geometry.js";

const GRID_PX = 56;
const ZOOM_STEP = 1.4;
const MOST_ZOOM = 1e5;

export class Plane {
  #painters = [];
  #extent = [
    [0, 0],
    [200, 120],
  ];
  #centre = null;
  #zoom = 1;
  #size = [0, 0];
  #margin;

  constructor(label, { grid = true, margin = 48 } = {}) {
    this.#margin = margin;
    this.element = svg("svg", { class: "plane", role: "img", "aria-label": label });
    if (grid) this.layer(() => this.#grid());
    new ResizeObserver(([{ contentRect }]) => {
      this.#size = [contentRect.width, contentRect.height];
      this.redraw();
    }).observe(this.element);
  }

  /** Adds a layer with what `paint` returns. Returns a function that redraws only this layer. */
  layer(paint) {
    const group = this.element.appendChild(svg("g"));
    const painter = () => this.#size[0] && fill(group, paint());
    this.#painters.push(painter);
    return painter;
  }

  redraw() {
    for (const painter of this.#painters) painter();
  }

  /** Pixels to a unit of length. */
  get scale() {
    const [low, high] = this.#extent;
    const room = this.#size.map((size) => Math.max(size - 2 * this.#margin, size / 2));
    return this.#zoom / Math.max((high[0] - low[0]) / room[0], (high[1] - low[1]) / room[1]);
  }

  get centre() {
    return this.#centre ?? between(...this.#extent, 0.5);
  }

  pixel = ([x, y]) => {
    const { centre, scale } = this;
    return [this.#size[0] / 2 + (x - centre[0]) * scale, this.#size[1] / 2 - (y - centre[1]) * scale];
  };

  point = ([x, y]) => moved(this.centre, [x - this.#size[0] / 2, this.#size[1] / 2 - y], 1 / this.scale);

  pixelOf({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  shows(point) {
    return this.pixel(point).every((value, axis) => value >= 0 && value <= this.#size[axis]);
  }

  /** Brings the points into view, at `zoom` times the size at which they would fill it. */
  fit(points, zoom = 1) {
    if (!points.length) return;
    const [low, high] = bounds(points);
    const single = low[0] === high[0] && low[1] === high[1];
    this.#extent = single ? [moved(low, [-50, -50]), moved(low, [50, 50])] : [low, high];
    this.#centre = null;
    this.#zoom = zoom;
    this.redraw();
  }

  zoom(factor, about = this.centre) {
    const zoom = clamp(this.#zoom * factor, 1 / MOST_ZOOM, MOST_ZOOM);
    this.#centre = between(about, this.centre, this.#zoom / zoom);
    this.#zoom = zoom;
    this.redraw();
  }

  pan([right, down]) {
    this.#centre = moved(this.centre, [-right, down], 1 / this.scale);
    this.redraw();
  }

  /** Lets Ctrl and the wheel zoom, which is also what a touchpad's pinch sends. Returns buttons that do the same. */
  zoomControls(fit) {
    const wheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(Math.exp(-clamp(event.deltaY, -30, 30) / 120), this.point(this.pixelOf(event)));
    };
    this.element.addEventListener("wheel", wheel, { passive: false });
    return el(
      "div",
      { class: "segments zoom" },
      button("−", () => this.zoom(1 / ZOOM_STEP), { "aria-label": "Zoom out" }),
      button("+", () => this.zoom(ZOOM_STEP), { "aria-label": "Zoom in" }),
      button("Fit", fit),
    );
  }

  panByDragging() {
    let last = null;
    this.element.classList.add("pannable");
    this.element.addEventListener("pointerdown", (event) => {
      this.element.setPointerCapture(event.pointerId);
      last = this.pixelOf(event);
    });
    this.element.addEventListener("pointermove", (event) => {
      if (!this.element.hasPointerCapture(event.pointerId)) return;
      this.pan(moved(this.pixelOf(event), last, -1));
      last = this.pixelOf(event);
    });
  }

  #grid() {
    const [width, height] = this.#size;
    const [low, high] = [this.point([0, height]), this.point([width, 0])];
    const least = GRID_PX / this.scale;
    const line = (value, ...ends) => svg("path", { class: value ? "grid" : "grid axis", d: outline(ends) });
    const label = (value, x, y, anchor) => svg("text", { class: "tick", x, y, "text-anchor": anchor }, String(value));
    const columns = ticks(low[0], high[0], least).map((value) => {
      const [x] = this.pixel([value, 0]);
      return [line(value, [x, 0], [x, height]), x > 30 && x < width - 16 && label(value, x, height - 6, "middle")];
    });
    const rows = ticks(low[1], high[1], least).map((value) => {
      const [, y] = this.pixel([0, value]);
      return [line(value, [0, y], [width, y]), y > 16 && y < height - 20 && label(value, 6, y - 4, "start")];
    });
    return [columns, rows];
  }
}
