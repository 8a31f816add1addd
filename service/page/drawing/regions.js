// Draws where a linkage may be and where it may not: the boxes of a problem's constraints, and its obstacles.

import { svg } from "../common/dom.js";
import { inWords } from "../common/format.js";
import { between, bounds, clamp, isPoint, isPolygon, outline } from "./geometry.js";

export const REGIONS = ["ground_pivots", "crank_pivot", "output_pivot", "envelope"];
const BEYOND_PX = 20; // how far off the window an open side is drawn
const LEAST_PX = 8;
const LINE_PX = 14;

const isBounds = (sides) => Array.isArray(sides) && sides.length === 2;

/** Each box that is set, as `{path, x, y}`. Its path is that under `constraints`, and a bound of null is open. */
export function regionsOf({ constraints }) {
  const named = REGIONS.map((name) => [name, constraints?.[name]]);
  const joints = Object.entries(constraints?.joints ?? {}).map(([name, box]) => [`joints.${name}`, box]);
  return [...named, ...joints]
    .filter(([, box]) => isBounds(box?.x) && isBounds(box?.y))
    .map(([path, { x, y }]) => ({ path, x, y }));
}

export function regionName(path) {
  return inWords(path.replace("joints.", ""));
}

/** Each is a polygon, or `{outline, except, clearance}`. */
export function obstaclesOf({ constraints }) {
  return Array.isArray(constraints?.keep_out) ? constraints.keep_out.filter((each) => isPolygon(polygonOf(each))) : [];
}

export const polygonOf = (entry) => entry?.outline ?? entry;

/** What must be in view to show the regions beside some points. An open side is taken to end at those points. */
export function extentOfRegions(problem, points) {
  const corners = regionsOf(problem).flatMap(({ x, y }) =>
    [0, 1].map((side) => [x[side] ?? x[1 - side] ?? points[0]?.[0], y[side] ?? y[1 - side] ?? points[0]?.[1]]),
  );
  return [...corners.filter(isPoint), ...obstaclesOf(problem).flatMap(polygonOf)];
}

export function drawRegions(plane, problem, { labelled = true } = {}) {
  const taken = [];
  const boxes = withoutTwins(regionsOf(problem)).map(({ paths, x, y }) => {
    const [low, high] = pixelBox(plane, x, y);
    const kind = paths[0].split(".")[0];
    const corners = [low, [high[0], low[1]], high, [low[0], high[1]]];
    const [width, height] = plane.size;
    return svg(
      "g",
      { class: `region ${kind}` },
      kind === "envelope" &&
        svg("path", { class: "outside", d: `M0 0H${width}V${height}H0Z${outline(corners, true)}` }),
      svg("path", { class: "box", d: outline(corners, true) }),
      labelled && label(plane, paths.map(regionName).join(", "), [low, high], taken),
    );
  });
  const obstacles = obstaclesOf(problem).map((obstacle, index) => {
    const corners = polygonOf(obstacle).map(plane.pixel);
    const admitted = [obstacle.except ?? []].flat().join(", ");
    const name = admitted ? `Only ${admitted}` : `Obstacle ${index + 1}`;
    const [x, y] = between(...bounds(corners), 0.5);
    return svg(
      "g",
      { class: admitted ? "obstacle admitting" : "obstacle" },
      svg("path", { d: outline(corners, true) }),
      labelled && svg("text", { x, y, "text-anchor": "middle" }, name),
    );
  });
  return [boxes, obstacles];
}

/** Equal boxes are drawn once, under all their names. */
function withoutTwins(regions) {
  const groups = Map.groupBy(regions, ({ path, x, y }) => JSON.stringify([x, y, path === "envelope"]));
  return [...groups.values()].map((twins) => ({ ...twins[0], paths: twins.map(({ path }) => path) }));
}

function pixelBox(plane, x, y) {
  const near = (pixel) => pixel.map((value, axis) => clamp(value, -BEYOND_PX, plane.size[axis] + BEYOND_PX));
  const corners = [-Infinity, Infinity].map((open, side) => near(plane.pixel([x[side] ?? open, y[side] ?? open])));
  const [low, high] = bounds(corners);
  const growth = [0, 1].map((axis) => Math.max(LEAST_PX - (high[axis] - low[axis]), 0) / 2);
  return [low.map((value, axis) => value - growth[axis]), high.map((value, axis) => value + growth[axis])];
}

/** Above the box, or inside its lower edge if its top is out of sight. It moves up from a label in its way. */
function label(plane, text, [low, high], taken) {
  if (high[0] < 0 || high[1] < 0 || low[0] > plane.size[0] || low[1] > plane.size[1]) return null;
  const x = Math.max(low[0], 44);
  const right = x + 6 * text.length;
  let y = low[1] > 2 * LINE_PX ? low[1] - 5 : Math.min(high[1] - 6, plane.size[1] - 24);
  const overprints = (other) => Math.abs(other.y - y) < LINE_PX && other.x < right && x < other.right;
  while (taken.some(overprints)) y -= LINE_PX;
  taken.push({ x, y, right });
  return svg("text", { x, y }, text);
}
