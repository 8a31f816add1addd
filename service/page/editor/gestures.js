// What a press and a drag do with each tool. A gesture is `{move(pixel), end(dragged)}`, and both are optional.

import { along, between, bounds, clamp, distance, moved, resampled } from "../drawing/geometry.js";
import { arrowTips, boxesOf } from "../drawing/targets.js";
import { draft } from "./draft.js";
import { insertPoint, replacePoints } from "./points.js";

const GRAB_PX = 12;
const ON_THE_LINE_PX = 5;
const SKETCH_SPACING_PX = 36;
const SKETCH_POINTS = [6, 40];
const CLOSING_PX = 24;

export function startGesture(pad, pixel) {
  if (pad.tool === "points") return pointsGesture(pad, pixel);
  return pad.tool === "sketch" ? sketchGesture(pad, pixel) : boxGesture(pad, pixel);
}

/** The index of the pixel within reach that is nearest, or null. */
export function nearest(pixels, pixel) {
  const gaps = pixels.map((other) => distance(other, pixel));
  const least = Math.min(...gaps);
  return least <= GRAB_PX ? gaps.indexOf(least) : null;
}

function pointsGesture(pad, start) {
  const author = Symbol("drag");
  const pixels = draft.problem.points.map(pad.plane.pixel);
  const grabbed = nearest(pixels, start);
  const turned = nearest(arrowTips(pad.plane, draft.problem), start);
  pad.select(grabbed ?? turned);
  if (grabbed !== null) {
    return { move: (pixel) => draft.change(({ points }) => (points[grabbed] = pad.snapped(pixel)), author) };
  }
  if (turned !== null) {
    return {
      move(pixel) {
        const [right, down] = moved(pixel, pixels[turned], -1);
        const angles = pixels.map((_, index) => draft.problem.orientations_deg?.[index] ?? 0);
        const turn = (Math.atan2(-down, right) * 180) / Math.PI - angles[turned];
        angles[turned] = Math.round(angles[turned] + turn - 360 * Math.round(turn / 360));
        draft.set("problem.orientations_deg", angles, author);
      },
    };
  }
  let last = start;
  return {
    move(pixel) {
      pad.plane.pan(moved(pixel, last, -1));
      last = pixel;
    },
    end(dragged) {
      if (dragged) return;
      draft.change((problem) => pad.select(insertPoint(problem, placeFor(pixels, start), pad.snapped(start))));
    },
  };
}

/** A click on the line between two points goes between them, and any other to the end. */
function placeFor(pixels, pixel) {
  const index = pixels.findIndex((to, place) => {
    if (!place) return false;
    const from = pixels[place - 1];
    const share = along(from, moved(to, from, -1), pixel) / distance(from, to) ** 2;
    return distance(between(from, to, clamp(share, 0, 1)), pixel) <= ON_THE_LINE_PX;
  });
  return index < 0 ? pixels.length : index;
}

function sketchGesture(pad, start) {
  const stroke = [start];
  let length = 0;
  return {
    move(pixel) {
      length += distance(stroke.at(-1), pixel);
      stroke.push(pixel);
      pad.preview(stroke);
    },
    end() {
      if (length < SKETCH_SPACING_PX) return;
      const closed =
        draft.problem.task !== "line" && length > 4 * CLOSING_PX && distance(start, stroke.at(-1)) < CLOSING_PX;
      const count = clamp(Math.round(length / SKETCH_SPACING_PX), ...SKETCH_POINTS);
      const pixels = closed ? resampled([...stroke, start], count + 1).slice(0, -1) : resampled(stroke, count);
      draft.change((problem) =>
        replacePoints(
          problem,
          pixels.map((pixel) => pad.snapped(pixel)),
          closed,
        ),
      );
    },
  };
}

/** A drag draws the box, or from one of its corners resizes it. A click fixes a pivot. */
function boxGesture(pad, start) {
  const author = Symbol("drag");
  const [low, high] = boxesOf(draft.problem).find(({ name }) => name === pad.tool)?.corners ?? [];
  const corners = low ? [low, [high[0], low[1]], high, [low[0], high[1]]] : [];
  const grabbed = nearest(corners.map(pad.plane.pixel), start);
  const anchor = grabbed === null ? pad.snapped(start) : corners[(grabbed + 2) % 4];
  return {
    move: (pixel) => setBox(pad.tool, [anchor, pad.snapped(pixel)], author),
    end: (dragged) => !dragged && pad.tool !== "envelope" && setBox(pad.tool, [pad.snapped(start)]),
  };
}

export function setBox(name, points, author = null) {
  const [low, high] = bounds(points);
  draft.set(`problem.constraints.${name}`, { x: [low[0], high[0]], y: [low[1], high[1]] }, author);
}
