// A window on the plane, with a grid. Layers draw in pixels, so that lines and labels keep their size at any zoom.

import { button, el, fill, svg } from "../common/dom.js";
import { rounded } from "../common/format.js";
import { between, bounds, clamp, moved, outline, ticks } from "./geometry.js";

const GRID_PX = 56;
const MAGNET_PX = 3; // within which a grid line draws a point onto itself
const MOST_ZOOM = 1e5;
export const ZOOM_STEP = 1.4;

export class Plane {
  #painters = [];
  #extent = [
    [0, 0],
    [200, 120],
  ];
  #centre = [100, 60];
  #zoom = 1;
  #margin;
  #stretched;
  /** In pixels. */
  size = [0, 0];
  /** Pixels to a unit, along x and along y. They differ only in a plane that is `stretched`, as a graph is. */
  scales = [1, 1];

  constructor(label, { grid = true, margin = 48, stretched = false } = {}) {
    this.#margin = margin;
    this.#stretched = stretched;
    this.element = svg("svg", { class: "plane", role: "img", "aria-label": label });
    if (grid) this.layer(() => this.#grid());
    new ResizeObserver(([{ contentRect }]) => {
      this.size = [contentRect.width, contentRect.height];
      this.redraw();
    }).observe(this.element);
  }

  /** Adds a layer with what `paint` returns. Returns a function that redraws only this layer. */
  layer(paint) {
    const group = this.element.appendChild(svg("g"));
    const painter = () => this.size[0] && fill(group, paint());
    this.#painters.push(painter);
    return painter;
  }

  redraw() {
    if (!this.size[0]) return;
    const [low, high] = this.#extent;
    const [x, y] = this.size.map(
      (size, axis) => (this.#zoom * Math.max(size - 2 * this.#margin, size / 2)) / (high[axis] - low[axis]),
    );
    this.scales = this.#stretched && Number.isFinite(x + y) ? [x, y] : [Math.min(x, y), Math.min(x, y)];
    for (const painter of this.#painters) painter();
  }

  get scale() {
    return this.scales[0];
  }

  get centre() {
    return this.#centre;
  }

  pixel = ([x, y]) => [
    this.size[0] / 2 + (x - this.#centre[0]) * this.scales[0],
    this.size[1] / 2 - (y - this.#centre[1]) * this.scales[1],
  ];

  point = ([x, y]) => [
    this.#centre[0] + (x - this.size[0] / 2) / this.scales[0],
    this.#centre[1] - (y - this.size[1] / 2) / this.scales[1],
  ];

  /** The point at a pixel, without the digits that a pixel cannot tell. With `magnetic`, a near grid line takes it. */
  snapped(pixel, magnetic = true) {
    return this.point(pixel).map((value, axis) => {
      const scale = this.scales[axis];
      const [line] = magnetic ? ticks(value - MAGNET_PX / scale, value + MAGNET_PX / scale, GRID_PX / scale) : [];
      const step = 10 ** Math.floor(Math.log10(2 / scale));
      return (line ?? rounded(Math.round(value / step) * step)) + 0;
    });
  }

  /** The lowest and the highest corner that can be seen, `inset` pixels from the edges. */
  visible(inset = 0) {
    return [this.point([inset, this.size[1] - inset]), this.point([this.size[0] - inset, inset])];
  }

  pixelOf({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  shows(point) {
    return this.pixel(point).every((value, axis) => value >= 0 && value <= this.size[axis]);
  }

  /** Brings the points into view, at `zoom` times the size at which they would fill it. */
  fit(points, zoom = 1) {
    if (!points.length) return;
    const [low, high] = bounds(points);
    const single = low[0] === high[0] && low[1] === high[1];
    this.#extent = single ? [moved(low, [-50, -50]), moved(low, [50, 50])] : [low, high];
    this.#centre = between(low, high, 0.5);
    this.#zoom = zoom;
    this.redraw();
  }

  zoom(factor, about = this.#centre) {
    const zoom = clamp(this.#zoom * factor, 1 / MOST_ZOOM, MOST_ZOOM);
    this.#centre = between(about, this.#centre, this.#zoom / zoom);
    this.#zoom = zoom;
    this.redraw();
  }

  pan([right, down]) {
    this.#centre = moved(this.#centre, [-right / this.scales[0], down / this.scales[1]]);
    this.redraw();
  }

  /**
   * Lets the wheel zoom. If the page itself can scroll, that takes Ctrl, which is also what a touchpad's pinch sends.
   * Returns buttons that do the same.
   */
  zoomControls(fit) {
    const wheel = (event) => {
      if (!event.ctrlKey && !event.metaKey && document.documentElement.scrollHeight > innerHeight) return;
      event.preventDefault();
      this.zoom(Math.exp(-clamp(event.deltaY, -30, 30) / 160), this.point(this.pixelOf(event)));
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

  #grid() {
    const [width, height] = this.size;
    const [low, high] = this.visible();
    const lines = (axis) => ticks(low[axis], high[axis], GRID_PX / this.scales[axis]);
    const line = (value, ...ends) => svg("path", { class: value ? "grid" : "grid axis", d: outline(ends) });
    const label = (value, x, y, anchor) => svg("text", { class: "tick", x, y, "text-anchor": anchor }, String(value));
    const columns = lines(0).map((value) => {
      const [x] = this.pixel([value, 0]);
      return [line(value, [x, 0], [x, height]), x > 30 && x < width - 16 && label(value, x, height - 6, "middle")];
    });
    const rows = lines(1).map((value) => {
      const [, y] = this.pixel([0, value]);
      return [line(value, [0, y], [width, y]), y > 16 && y < height - 20 && label(value, 6, y - 4, "start")];
    });
    return [columns, rows];
  }
}
