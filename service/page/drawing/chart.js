// A small line chart that fills its element.

import { fill, svg } from "../common/dom.js";
import { bounds, outline, ticks } from "./geometry.js";

const MARGIN = { left: 50, right: 16, top: 10, bottom: 38 };

export class Chart {
  #size = [0, 0];
  #plot = null;
  #pixel = null;
  #cursor = svg("circle", { class: "chart-cursor", r: 0 });
  #marked = null;

  constructor(label) {
    this.element = svg("svg", { class: "chart", role: "img", "aria-label": label });
    new ResizeObserver(([{ contentRect }]) => {
      this.#size = [contentRect.width, contentRect.height];
      this.#draw();
    }).observe(this.element);
  }

  /** `lines` are lists of points, and `level` is a limit. `xText` and `yText` label ticks, and `factors` space them. */
  plot({ lines, xTitle, xText = String, yText = String, yRange, yStep = 0, factors, level = null }) {
    this.#plot = { lines, xTitle, xText, yText, yRange, yStep, factors, level };
    this.#draw();
  }

  mark(point) {
    this.#marked = point;
    if (!this.#pixel) return;
    const [cx, cy] = this.#pixel(point);
    for (const [name, value] of Object.entries({ cx, cy, r: 4 })) this.#cursor.setAttribute(name, value);
  }

  #draw() {
    if (!this.#size[0] || !this.#plot?.lines.length) return;
    const { lines, xTitle, xText, yText, yRange, yStep, factors, level } = this.#plot;
    const [, [most]] = bounds(lines.flat());
    const [low, high] = yRange;
    const [left, top] = [MARGIN.left, MARGIN.top];
    const [right, bottom] = [this.#size[0] - MARGIN.right, this.#size[1] - MARGIN.bottom];
    const xScale = (right - left) / (most || 1);
    const yScale = (bottom - top) / (high - low);
    const pixel = ([x, y]) => [left + x * xScale, bottom - (y - low) * yScale];
    this.#pixel = pixel;
    const rule = (kind, y) => svg("path", { class: kind, d: outline([pixel([0, y]), pixel([most, y])]) });
    const text = (x, y, anchor, words) => svg("text", { class: "tick", x, y, "text-anchor": anchor }, words);
    fill(
      this.element,
      ticks(low, high, Math.max(22 / yScale, yStep), factors).map((y) => [
        rule("grid", y),
        text(left - 8, pixel([0, y])[1] + 4, "end", yText(y)),
      ]),
      ticks(0, most, 48 / xScale, factors).map((x) => text(pixel([x, 0])[0], bottom + 16, "middle", xText(x))),
      text((left + right) / 2, bottom + 34, "middle", xTitle),
      rule("grid axis", low),
      level !== null && rule("chart-level", level),
      lines.map((line, index) => svg("path", { class: `chart-line hue-${index % 4}`, d: outline(line.map(pixel)) })),
      this.#cursor,
    );
    if (this.#marked) this.mark(this.#marked);
  }
}
