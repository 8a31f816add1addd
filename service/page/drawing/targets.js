// Draws what a problem asks for: its targets, each with its tolerance, weight and crank angle.

import { svg } from "../common/dom.js";
import { distance, moved, outline, screenDirection } from "./geometry.js";

export const ARROW_PX = 40;
const MOST_RINGS = 80;
const LABEL_ROOM_PX = 22;

export function drivesOutput({ task }) {
  return task === "function" || task === "stroke";
}

/** Where the tracer must go. */
export function targetsOf(problem) {
  return problem.points ?? [problem.start, problem.end].filter(Boolean);
}

/** A function's table, as points of a graph. Without crank angles, the targets' numbers stand in for them. */
export function valuesOf({ timing, output_angles_deg: angles, output_travels: travels }) {
  return (angles ?? travels ?? []).map((value, index) => [timing?.crank_angles_deg?.[index] ?? index + 1, value]);
}

export function toleranceAt({ tolerances }, index) {
  return (Array.isArray(tolerances) ? tolerances[index] : tolerances) ?? null;
}

/** `joined` shows their order and their settings, and `small` is for a thumbnail. */
export function drawTargets(plane, problem, { joined = false, small = false } = {}) {
  const pixels = targetsOf(problem).map(plane.pixel);
  const isLine = problem.task === "line";
  const tolerance = ([cx, cy], index) => {
    const r = toleranceAt(problem, index) * plane.scale;
    return r > 0 && svg("circle", { class: "tolerance", cx, cy, r });
  };
  return [
    isLine && svg("path", { class: small ? "band small" : "band", d: outline(pixels) }),
    !isLine && joined && svg("path", { class: small ? "order small" : "order", d: outline(pixels, problem.closed) }),
    !small && pixels.map(tolerance),
    !small && problem.orientations_deg?.map((degrees, index) => arrow(pixels[index], degrees, "arrow")),
    rings(pixels, small ? 2 : joined ? 5.5 : 3.5),
    joined && !small && labels(pixels, problem),
  ];
}

/** For a plane that is the graph of a function. */
export function drawValues(plane, problem, { small = false } = {}) {
  const pixels = valuesOf(problem).map(plane.pixel);
  const tolerance = ([x, y], index) => {
    const reach = toleranceAt(problem, index) * plane.scales[1];
    return reach > 0 && svg("path", { class: "band", d: `M${x} ${y - reach}v${2 * reach}` });
  };
  return [
    svg("path", { class: small ? "order small" : "order", d: outline(pixels) }),
    !small && pixels.map(tolerance),
    rings(pixels, small ? 2 : 5.5),
    !small && labels(pixels, problem),
  ];
}

/** From a pixel, in a direction of the plane. */
export function arrow(from, degrees, kind) {
  const tip = moved(from, screenDirection(degrees), ARROW_PX);
  const barb = (side) => moved(tip, screenDirection(degrees + side * 153), 9);
  return svg("path", { class: kind, d: outline([from, tip]) + outline([barb(1), tip, barb(-1)]) });
}

function rings(pixels, radius) {
  const gaps = pixels.slice(1).map((pixel, index) => distance(pixels[index], pixel));
  const usualGap = gaps.sort((one, other) => one - other)[gaps.length >> 1];
  const r = pixels.length > MOST_RINGS || usualGap < 2.4 * radius ? 2 : radius;
  return pixels.map(([cx, cy], index) => svg("circle", { class: index ? "target" : "target first", cx, cy, r }));
}

/** A target's number stands above it, and what is set on it below. */
function labels(pixels, problem) {
  let last = null;
  return pixels.map(([x, y], index) => {
    if (last && (pixels.length > MOST_RINGS || distance(last, [x, y]) < LABEL_ROOM_PX)) return null;
    last = [x, y];
    const name = problem.task === "line" ? ["start", "end"][index] : String(index + 1);
    const [crank, weight] = [
      problem.points && problem.timing?.crank_angles_deg?.[index],
      problem.weights?.[index] ?? 1,
    ];
    const tolerance = Array.isArray(problem.tolerances) && problem.tolerances[index];
    const allowed = tolerance === 0 ? "exact" : tolerance && `±${tolerance}`;
    const settings = [crank != null && `${crank}°`, allowed, weight !== 1 && `×${weight}`];
    return [
      svg("text", { class: "target-number", x, y: y - 13 }, name),
      settings
        .filter(Boolean)
        .map((text, line) => svg("text", { class: "target-setting", x, y: y + 22 + 11 * line }, text)),
    ];
  });
}
