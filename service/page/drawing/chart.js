// A small chart that fills its element.

import { el, fill, svg } from "../common/dom.js";
import { number } from "../common/format.js";
import { clamp, outline, ticks } from "./geometry.js";

const MARGIN = { left: 46, right: 14, top: 8, bottom: 20 };
const shortly = (value) => (value && Math.abs(value) < 1e-3 ? value.toExponential() : String(Number(number(value, 6))));

export class Chart {
  #size = [0, 0];
  #plot = null;
  #picture = svg("svg", { role: "img" });
  /** It is no part of the picture, so that moving it paints nothing again. */
  #cursor = el("div", { class: "chart-cursor", hidden: true });
  #marked = null;

  /** `onPoint` is given the share of the x axis at which the user presses or drags. */
  constructor(label, onPoint = null) {
    this.#picture.ariaLabel = label;
    this.element = el("div", { class: onPoint ? "chart scrubbable" : "chart" }, this.#picture, this.#cursor);
    new ResizeObserver(([{ contentRect }]) => {
      this.#size = [contentRect.width, contentRect.height];
      this.#draw();
    }).observe(this.element);
    const point = (event) => {
      if (event.type === "pointerdown") this.element.setPointerCapture(event.pointerId);
      if (!this.element.hasPointerCapture(event.pointerId)) return;
      const x = event.clientX - this.element.getBoundingClientRect().left;
      onPoint(clamp((x - MARGIN.left) / this.#width, 0, 1));
    };
    if (onPoint) for (const type of ["pointerdown", "pointermove"]) this.element.addEventListener(type, point);
  }

  /**
   * `lines`, `dots` and `limits` are made of points, and `level` is a limit all along. x runs from 0 to `xMost`.
   * `xText` and `yText` label the ticks, and `xFactors`, `yFactors` and the least `yStep` space them.
   */
  plot(plot) {
    this.#plot = { lines: [], dots: [], limits: [], xText: String, yText: shortly, yStep: 0, level: null, ...plot };
    this.#draw();
  }

  /** Puts the cursor at a share of the x axis. */
  mark(share) {
    this.#marked = share;
    this.#cursor.hidden = false;
    this.#cursor.style.transform = `translateX(${MARGIN.left + share * this.#width}px)`;
  }

  get #width() {
    return this.#size[0] - MARGIN.left - MARGIN.right;
  }

  #draw() {
    if (!this.#size[0] || !this.#plot) return;
    const { lines, dots, limits, level, xMost, xText, xFactors, yRange, yText, yStep, yFactors } = this.#plot;
    const [low, high] = yRange;
    const bottom = this.#size[1] - MARGIN.bottom;
    const [xScale, yScale] = [this.#width / (xMost || 1), Math.max(bottom - MARGIN.top, 1) / (high - low)];
    const pixel = ([x, y]) => [MARGIN.left + x * xScale, bottom - (clamp(y, low, high) - low) * yScale];
    const rule = (kind, y) => svg("path", { class: kind, d: outline([pixel([0, y]), pixel([xMost, y])]) });
    const text = (x, y, anchor, words) => svg("text", { class: "tick", x, y, "text-anchor": anchor }, words);
    const r = dots.length > 40 ? 1.2 : 2.8;
    fill(
      this.#picture,
      ticks(low, high, Math.max(17 / yScale, yStep), yFactors).map((y) => [
        rule(y ? "grid" : "grid axis", y),
        text(MARGIN.left - 6, pixel([0, y])[1] + 4, "end", yText(y)),
      ]),
      ticks(0, xMost, 44 / xScale, xFactors).map((x) => text(pixel([x, 0])[0], bottom + 15, "middle", xText(x))),
      level !== null && rule("chart-level", level),
      limits.map(pixel).map(([x, y]) => svg("path", { class: "chart-limit", d: `M${x - 4} ${y}h8` })),
      lines.map((line, index) => svg("path", { class: `chart-line hue-${index % 4}`, d: outline(line.map(pixel)) })),
      dots.map(pixel).map(([cx, cy]) => svg("circle", { class: "chart-dot", cx, cy, r })),
    );
    if (this.#marked !== null) this.mark(this.#marked);
  }
}
