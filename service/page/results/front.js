// A front as a chart. Pointing at it shows the nearest design, and a click opens that.

import { el, newId, svg } from "../common/dom.js";
import { capitalised, length, withUnit } from "../common/format.js";
import { nearest, outline } from "../drawing/geometry.js";
import { Plane } from "../drawing/plane.js";
import { handleKeys, handlePointer } from "../drawing/pointer.js";
import { figureOf, metricOf } from "./figures.js";

/** `onPoint` and `onOpen` are given a design's index. */
export function frontChart({ designs, problem, chosen, titleOf, onPoint, onOpen }) {
  const axes = [figureOf(problem.trade_off, designs[0], problem), metricOf(problem, designs[0])];
  const points = designs.map((design) => axes.map(({ of }) => of(design)));
  const plane = new Plane("The front", { stretched: true, margin: 64 });
  const readout = el("output", { class: "readout" });
  const hint = el("span", { id: newId() }, "Point at a design or use the arrows. A click or Enter opens it.");
  let marked = null;

  const redraw = plane.layer(() => [
    svg("path", { class: "curve", d: outline(points.map(plane.pixel)) }),
    points
      .map(plane.pixel)
      .map(([cx, cy], index) => [
        svg("circle", { class: "front-dot", cx, cy, r: 4.5 }),
        index === marked && svg("circle", { class: "selection", cx, cy, r: 10 }),
      ]),
  ]);
  function mark(index) {
    if (index === marked || !points[index]) return;
    marked = index;
    const values = axes.map(({ unit }, axis) => length(points[index][axis], unit, 3));
    readout.textContent = `${titleOf(index)}: ${values.join(", ")}`;
    redraw();
    onPoint(index);
  }
  const indexAt = (pixel) => points.indexOf(nearest(points, plane.pixel, pixel, Infinity));
  handlePointer(plane, {
    hover: (pixel) => mark(indexAt(pixel)),
    press: (pixel) => ({ end: (dragged) => dragged || onOpen(indexAt(pixel)) }),
  });
  const sense = Math.sign(points.at(-1)[0] - points[0][0]) || 1;
  handleKeys(plane, hint.id, {
    onArrow: ([right, down]) => mark(marked + sense * right - down),
    onKey(key) {
      if (key === "Enter") onOpen(marked);
      return key === "Enter";
    },
  });
  plane.fit(points);
  mark(chosen);
  const titles = axes.map(({ label, unit }, axis) =>
    el("p", { class: `axis-title ${axis ? "up" : "across"}` }, withUnit(capitalised(label), unit)),
  );
  return el(
    "section",
    { class: "stage", "aria-label": "The trade-off" },
    el(
      "div",
      { class: "window" },
      plane.element,
      titles,
      plane.zoomControls(() => plane.fit(points)),
    ),
    el("div", { class: "statusbar" }, hint, readout),
  );
}
