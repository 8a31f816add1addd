// Draws what a problem asks for: its targets, and the boxes of its constraints.

import { svg } from "../common/dom.js";
import { bounds, distance, isPoint, moved, outline, screenDirection } from "./geometry.js";

export const BOXES = { crank_pivot: "Crank pivot", output_pivot: "Output pivot", envelope: "Envelope" };
const ARROW_PX = 38;
const MOST_RINGS = 80;
const LABEL_ROOM_PX = 22;

export function targetsOf(problem) {
  return problem.points ?? [problem.start, problem.end].filter(Boolean);
}

/** The boxes that are set, each as its name and two opposite corners. */
export function boxesOf(problem) {
  return Object.keys(BOXES).flatMap((name) => {
    const { x, y } = problem.constraints?.[name] ?? {};
    return isPoint(x) && isPoint(y)
      ? [
          {
            name,
            corners: [
              [x[0], y[0]],
              [x[1], y[1]],
            ],
          },
        ]
      : [];
  });
}

export function extentOf(problem) {
  return [...targetsOf(problem), ...boxesOf(problem).flatMap(({ corners }) => corners)];
}

/** In pixels, where each orientation's arrow ends. */
export function arrowTips(plane, problem) {
  if (problem.task !== "motion") return [];
  const angleAt = (index) => Number(problem.orientations_deg?.[index]) || 0;
  return problem.points.map((point, index) => moved(plane.pixel(point), screenDirection(angleAt(index)), ARROW_PX));
}

export function drawBoxes(plane, problem) {
  return boxesOf(problem).map(({ name, corners }) => {
    const [low, high] = bounds(corners.map(plane.pixel));
    const [width, height] = [0, 1].map((axis) => Math.max(high[axis] - low[axis], 8));
    const [x, y] = [(low[0] + high[0] - width) / 2, (low[1] + high[1] - height) / 2];
    const label = svg("text", { x, y: y - 6 }, BOXES[name]);
    return svg("g", { class: `box ${name}` }, svg("rect", { x, y, width, height }), label);
  });
}

/** `joined` shows the order with a line, and `small` is for a thumbnail. */
export function drawTargets(plane, problem, { joined = false, small = false } = {}) {
  const pixels = targetsOf(problem).map(plane.pixel);
  const isLine = problem.task === "line";
  const r = small || pixels.length > MOST_RINGS ? 2 : joined ? 5.5 : 4;
  return [
    isLine && svg("path", { class: small ? "band small" : "band", d: outline(pixels) }),
    !isLine && joined && svg("path", { class: small ? "order small" : "order", d: outline(pixels, problem.closed) }),
    !small && arrowTips(plane, problem).map((tip, index) => arrow(pixels[index], tip)),
    pixels.map(([cx, cy], index) => svg("circle", { class: index ? "target" : "target first", cx, cy, r })),
    joined && !small && numbers(pixels, isLine),
  ];
}

function arrow(from, tip) {
  const [x, y] = moved(from, tip, -1).map((value) => value / ARROW_PX);
  const barb = (side) => moved(moved(tip, [x, y], 8), [-y, x], 4 * side);
  return svg("path", { class: "arrow", d: outline([from, tip]) + outline([barb(1), tip, barb(-1)]) });
}

function numbers(pixels, isLine) {
  let last = null;
  return pixels.map((pixel, index) => {
    if (last && (pixels.length > MOST_RINGS || distance(last, pixel) < LABEL_ROOM_PX)) return null;
    last = pixel;
    const text = isLine ? ["start", "end"][index] : String(index + 1);
    return svg("text", { class: "target-number", x: pixel[0] + 8, y: pixel[1] - 8 }, text);
  });
}
